import type { Geometry } from 'geojson';
import { Scan } from 'lucide-react';
import type { Map } from 'maplibre-gl';
import { type ReactNode, useEffect, useEffectEvent } from 'react';
import { useClient } from 'urql';
import { type MarkerType, WhereaboutsDocument, type WhereaboutsQuery } from '../generated/api.ts';
import { useViewer } from '../shell/viewer.ts';
import { ShareButton } from '../team/share-button.tsx';
import { Button, IconButton } from '../ui/buttons.tsx';
import { boxOf } from '../ui/geometry.ts';
import { attempt } from '../ui/toast.tsx';
import { fitTo, lastView, useMap } from './engine.ts';
import { MARKER_TYPES } from './marker-row.tsx';

function fitToTeam(
  map: Map,
  { markers, overlays = [], roster }: WhereaboutsQuery,
  isInstant: boolean,
): void {
  const points = (coordinates: number[][]): Geometry => ({ type: 'MultiPoint', coordinates });
  const people = points(
    roster.flatMap(({ position }) => (position ? [[position.lng, position.lat]] : [])),
  );
  const work = boxOf([...(markers?.nodes ?? []).map(({ geometry }) => geometry), people]);
  // An overlay is often a whole map sheet, so it decides only where there is nothing else.
  const sheets = overlays.map(({ bbox }) => points([bbox.slice(0, 2), bbox.slice(2)]));
  fitTo(map, work ?? boxOf(sheets), isInstant);
}

/** The buttons that lie on the map. Without `onDraw` there are none for drawing. */
export function Tools({ onDraw }: { onDraw?: (type: MarkerType) => void }): ReactNode {
  const map = useMap();
  const client = useClient();
  const { features } = useViewer();
  function showTeam(isInstant: boolean): void {
    const { markers, overlays } = features;
    const request = client.query<WhereaboutsQuery>(
      WhereaboutsDocument,
      { markers, overlays },
      { requestPolicy: 'network-only' },
    );
    attempt(request, (data) => fitToTeam(map, data, isInstant));
  }
  const start = useEffectEvent(() => !lastView.get() && !location.search && showTeam(true));
  useEffect(() => void start(), []);
  return (
    <>
      {onDraw && (
        <div className="tools draw" role="group" aria-label="Draw">
          {Object.entries(MARKER_TYPES).map(([type, { name, icon }]) => (
            <Button key={type} icon={icon} tone="quiet" onClick={() => onDraw(type as MarkerType)}>
              {name}
            </Button>
          ))}
        </div>
      )}
      <div className="tools side">
        <IconButton
          icon={Scan}
          label="Show the team and its latest work"
          onClick={() => showTeam(false)}
        />
        {features.positions && (
          <ShareButton isCompact onFirstFix={({ lng, lat }) => fitTo(map, [lng, lat, lng, lat])} />
        )}
      </div>
    </>
  );
}
