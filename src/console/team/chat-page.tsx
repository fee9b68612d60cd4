import { Megaphone, Plus, User, Users } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Link } from 'wouter';
import type { ChannelFragment } from '../generated/api.ts';
import { AwaitingReplica } from '../replica/awaiting.tsx';
import { useReplica } from '../replica/view.ts';
import { useViewer } from '../shell/viewer.ts';
import { IconButton } from '../ui/buttons.tsx';
import { Empty } from '../ui/states.tsx';
import { Conversation } from './conversation.tsx';
import { NewGroupDialog } from './group-dialogs.tsx';

const ICONS = { GENERAL: Megaphone, GROUP: Users, DIRECT: User };

function Unread({ count }: { count: number }): ReactNode {
  return (
    count > 0 && (
      <span className="badge">
        {count > 99 ? '99+' : count}
        <span className="sr-only"> unread</span>
      </span>
    )
  );
}

export function UnreadTotal(): ReactNode {
  const { channels } = useReplica();
  return <Unread count={channels.reduce((sum, { unreadCount }) => sum + unreadCount, 0)} />;
}

function ChannelRow({ channel, isOpen }: { channel: ChannelFragment; isOpen: boolean }): ReactNode {
  const { id, name, type, lastMessage: last, unreadCount } = channel;
  const Icon = ICONS[type];
  return (
    <Link href={`/chat/${id}`} className="row" aria-current={isOpen || undefined}>
      <span className="tile">
        <Icon />
      </span>
      <span className="grow">
        <strong className="clipped">{name}</strong>
        <small className="clipped">
          {last ? `${last.sender.callsign}: ${last.content}` : 'No messages yet'}
        </small>
      </span>
      <Unread count={unreadCount} />
    </Link>
  );
}

export function ChatPage({ channelId }: { channelId?: string }): ReactNode {
  const { mayCreate } = useViewer();
  const { channels, cursor } = useReplica();
  const [isCreating, setCreating] = useState(false);
  const open = channelId ? channels.find(({ id }) => id === channelId) : channels[0];
  return (
    <div className={`chat ${channelId ? 'opened' : ''}`}>
      <nav className="channels" aria-label="Channels">
        <div className="bar">
          <h1>Chat</h1>
          {mayCreate && (
            <IconButton icon={Plus} label="New group" onClick={() => setCreating(true)} />
          )}
        </div>
        <div className="rows">
          {channels.map((channel) => (
            <ChannelRow key={channel.id} channel={channel} isOpen={channel === open} />
          ))}
        </div>
      </nav>
      {open ? (
        <Conversation key={`${open.id}:${channelId}`} channel={open} />
      ) : cursor === null ? (
        <AwaitingReplica />
      ) : (
        <Empty icon={Users} title="You are not in this channel" />
      )}
      {isCreating && <NewGroupDialog onClose={() => setCreating(false)} />}
    </div>
  );
}
