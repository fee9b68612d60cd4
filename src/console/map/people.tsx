import type { Feature, Geometry } from 'geojson';
import { Navigation2 } from 'lucide-react';
import { type ReactNode, useEffect, useState } from 'react';
import { Link } from 'wouter';
import { useStore } from '../api/store.ts';
import { PlaceLink } from '../find/place-details.tsx';
import { useTrackQuery } from '../generated/api.ts';
import { AwaitingReplica } from '../replica/awaiting.tsx';
import { type Member, useRoster } from '../team/roster.ts';
import { Select } from '../ui/form.tsx';
import { ROLE_NAMES } from '../ui/format.ts';
import { formatCoordinate } from '../ui/notation.ts';
import { Facts } from '../ui/page.tsx';
import { Ago, clock } from '../ui/time.tsx';
import { useUnits } from '../ui/units.ts';
import { Detail, Gone, IN_VIEW } from './detail.tsx';
import { Features, shapeSource } from './features.tsx';
import { Pin } from './pin.tsx';

export const STALE_MS = 5 * 60_000;
const TRACK_HOURS = {
  1: 'The last hour',
  6: 'The last 6 hours',
  24: 'The last day',
  72: 'The last 3 days',
};

/** Everyone's latest position. One that is minutes old is greyed. */
export function People(): ReactNode {
  const now = useStore(clock);
  return useRoster().map(
    ({ user, position }) =>
      position && (
        <Pin key={user.id} at={[position.lng, position.lat]}>
          <Link href={`/?user=${user.id}`} state={IN_VIEW} className="target">
            <span
              className={`person ${now - Date.parse(position.recordedAt) > STALE_MS ? 'stale' : ''}`}
            >
              {position.heading != null && (
                <Navigation2 style={{ rotate: `${position.heading}deg` }} />
              )}
              <span>{user.callsign}</span>
            </span>
          </Link>
        </Pin>
      ),
  );
}

function Track({
  member: { user, position },
  hours,
}: {
  member: Member;
  hours: number;
}): ReactNode {
  const [{ data }, refresh] = useTrackQuery({ variables: { userId: user.id, hours } });
  const now = useStore(clock);
  useEffect(() => refresh(), [refresh, now]);
  const track = (data?.track as Feature<Geometry | null> | undefined)?.geometry;
  if (track?.type !== 'LineString' || !position) return null;
  const geometry = { ...track, coordinates: [...track.coordinates, [position.lng, position.lat]] };
  return <Features id="track" slot="tracks" source={shapeSource([{ geometry }])} tone="track" />;
}

export function PersonDetails({ id }: { id: string }): ReactNode {
  const members = useRoster();
  const { formatHeight, formatSpeed, notation } = useUnits();
  const [hours, setHours] = useState(1);
  const member = members.find(({ user }) => user.id === id);
  if (!member) return members.length === 0 ? <AwaitingReplica /> : <Gone what="user" />;
  const { user, position: fix } = member;
  return (
    <Detail title={user.callsign} box={fix && [fix.lng, fix.lat, fix.lng, fix.lat]}>
      <Track member={member} hours={hours} />
      <Facts
        facts={[
          ['Role', ROLE_NAMES[user.role]],
          ['Position', fix ? <PlaceLink key="place" at={[fix.lng, fix.lat]} /> : 'Not shared'],
          [
            'MGRS',
            notation !== 'mgrs' && fix?.mgrs && formatCoordinate([fix.lng, fix.lat], 'mgrs'),
          ],
          ['Accuracy', fix?.accuracy && `± ${formatHeight(fix.accuracy)}`],
          ['Altitude', fix?.altitude && formatHeight(fix.altitude)],
          ['Speed', fix?.speed && formatSpeed(fix.speed)],
          ['Reported', fix && <Ago key="time" time={fix.recordedAt} />],
        ]}
      />
      {fix && (
        <Select
          label="Track"
          options={TRACK_HOURS}
          value={hours}
          onChange={({ target }) => setHours(Number(target.value))}
        />
      )}
    </Detail>
  );
}
