import { Paperclip, SendHorizontal } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { createStore, useStore } from '../api/store.ts';
import { ChosenFiles } from '../files/attachments.tsx';
import { post } from '../outbox/outbox.ts';
import { useViewer } from '../shell/viewer.ts';
import { TagInput } from '../tags/tag-input.tsx';
import { FilePicker, IconButton } from '../ui/buttons.tsx';

/** By user and channel, so that half a message survives a look at the map. */
const drafts = createStore<Record<string, string>>({});

export function Composer({
  channelId,
  onSend,
}: {
  channelId: string;
  onSend: () => void;
}): ReactNode {
  const { me, mayCreate, features } = useViewer();
  const [files, setFiles] = useState<File[]>([]);
  const draftKey = `${me.id}:${channelId}`;
  const text = useStore(drafts)[draftKey] ?? '';
  const setText = (typed: string): void => drafts.set({ ...drafts.get(), [draftKey]: typed });
  const content = text.trim() || files.map(({ name }) => name).join(', ');
  function send(): void {
    if (!content) return;
    post(
      content,
      { kind: 'sendMessage', channelId, content },
      files.map((file) => ({ file })),
    );
    setText('');
    setFiles([]);
    onSend();
  }
  return (
    <div className="composer">
      {files.length > 0 && (
        <div className="chips">
          <ChosenFiles files={files} nameOf={({ name }) => name} onChange={setFiles} />
          <small>The whole team can see attached files.</small>
        </div>
      )}
      <div className="bar">
        {mayCreate && features.files && (
          <FilePicker onPick={(picked) => setFiles([...files, ...picked])}>
            <IconButton icon={Paperclip} label="Attach files" />
          </FilePicker>
        )}
        <TagInput label="Message" isCompact value={text} onChange={setText} onEnter={send} />
        <IconButton
          icon={SendHorizontal}
          label="Send"
          tone="primary"
          disabled={!content}
          onClick={send}
        />
      </div>
    </div>
  );
}
