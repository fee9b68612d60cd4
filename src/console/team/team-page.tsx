import { MapPin, MessageSquare } from 'lucide-react';
import { type ReactNode, useEffect } from 'react';
import { Link, useLocation } from 'wouter';
import { useOpenDirectChannelMutation } from '../generated/api.ts';
import { AwaitingReplica } from '../replica/awaiting.tsx';
import { syncReplica } from '../replica/sync.ts';
import { useViewer } from '../shell/viewer.ts';
import { IconButton } from '../ui/buttons.tsx';
import { ROLE_NAMES } from '../ui/format.ts';
import { Page } from '../ui/page.tsx';
import { Ago } from '../ui/time.tsx';
import { attempt } from '../ui/toast.tsx';
import { PhoneSetup } from './phone-setup.tsx';
import { type Member, useRoster } from './roster.ts';
import { ShareButton } from './share-button.tsx';

function MemberRow({ member }: { member: Member }): ReactNode {
  const { user, lastSeenAt, position } = member;
  const { me, features } = useViewer();
  const [, navigate] = useLocation();
  const [, openChannel] = useOpenDirectChannelMutation();
  const isMe = user.id === me.id;
  const isConnected = member.connected || isMe;
  const write = (): void =>
    attempt(openChannel({ userId: user.id }), (data) =>
      navigate(`/chat/${data.openDirectChannel.id}`),
    );
  return (
    <div className="row">
      <span className={`tile avatar ${isConnected ? 'connected' : ''}`} aria-hidden>
        {[...user.callsign].slice(0, 2)}
      </span>
      <div className="grow">
        <strong>
          {user.callsign} {isMe && <span className="muted">(you)</span>}
        </strong>
        <small>
          {ROLE_NAMES[user.role]} ·{' '}
          {isConnected ? (
            'connected'
          ) : lastSeenAt ? (
            <>
              seen <Ago time={lastSeenAt} />
            </>
          ) : (
            'not seen yet'
          )}
        </small>
      </div>
      {position && (
        <Link
          href={`/?user=${user.id}`}
          className="button icon quiet"
          aria-label={`Show ${user.callsign} on the map`}
          title="Show on the map"
        >
          <MapPin />
        </Link>
      )}
      {features.chat && !isMe && (
        <IconButton icon={MessageSquare} label={`Message ${user.callsign}`} onClick={write} />
      )}
    </div>
  );
}

export function RosterRows(): ReactNode {
  const members = useRoster();
  // Who is connected isn't on the feed, so it is read again when the list is opened.
  useEffect(() => void syncReplica(['USER']), []);
  return (
    <div className="rows">
      {members.length === 0 && <AwaitingReplica />}
      {members.map((member) => (
        <MemberRow key={member.user.id} member={member} />
      ))}
    </div>
  );
}

export function TeamPage(): ReactNode {
  const { features } = useViewer();
  return (
    <Page
      title="Team"
      summary="Who is on, and where."
      actions={features.positions && <ShareButton />}
    >
      <div className="card">
        <RosterRows />
      </div>
      {features.positions && <PhoneSetup />}
    </Page>
  );
}
