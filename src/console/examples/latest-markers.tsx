import type { ReactNode } from 'react';
import { useLatestMarkersQuery } from '../generated/api.ts';

export function LatestMarkers({ hashtag }: { hashtag?: string }): ReactNode {
  const [{ data, error }] = useLatestMarkersQuery({ variables: { hashtag } });
  if (error) return <p role="alert">{error.message}</p>;
  if (!data) return <p>Loading…</p>;
  return data.markers.nodes.map(({ id, name }) => <p key={id}>{name}</p>);
}
