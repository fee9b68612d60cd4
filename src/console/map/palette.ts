import { useStore } from '../api/store.ts';
import { isDark } from '../ui/theme.ts';

const LIGHT = {
  water: '#d3e2e8',
  land: '#f1f0ea',
  green: '#e1e9d8',
  built: '#e0ddd3',
  road: '#c9c3b4',
  border: '#b9b9ae',
  text: '#1c2724',
  faintText: '#66706b',
  halo: '#ffffff',
  marker: '#14665c',
  overlay: '#7447b8',
  track: '#1f63c4',
  draft: '#c2570c',
};

const DARK: typeof LIGHT = {
  water: '#101b21',
  land: '#1d2422',
  green: '#1f2c23',
  built: '#2a312e',
  road: '#47504b',
  border: '#48534e',
  text: '#e8eeeb',
  faintText: '#94a19b',
  halo: '#111716',
  marker: '#5cc9b8',
  overlay: '#b79af0',
  track: '#78aefc',
  draft: '#fba35c',
};

export type Palette = typeof LIGHT;

export const FONT = ['system-ui', 'sans-serif'];

export function usePalette(): Palette {
  return useStore(isDark) ? DARK : LIGHT;
}
