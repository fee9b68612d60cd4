import { Download } from 'lucide-react';
import { type ReactNode, type SyntheticEvent, useState } from 'react';
import { ownUrl } from '../api/addresses.ts';
import { type AttachedFragment, useLargePreviewQuery } from '../generated/api.ts';
import { Dialog } from '../ui/dialog.tsx';
import { KIND_ICONS, kindOf } from './kinds.ts';

interface MediaProps {
  file: AttachedFragment;
}

export function Thumbnail({ file }: MediaProps): ReactNode {
  const [broken, setBroken] = useState<string>();
  const Icon = KIND_ICONS[kindOf(file)];
  const url = file.thumbnailUrl;
  if (!url || url === broken) return <Icon />;
  return <img src={ownUrl(url)} alt="" loading="lazy" onError={() => setBroken(url)} />;
}

function pauseOthers({ currentTarget }: SyntheticEvent): void {
  for (const other of document.querySelectorAll<HTMLMediaElement>('audio, video'))
    if (other !== currentTarget) other.pause();
}

export function Player({ file }: MediaProps): ReactNode {
  // A link is signed anew every few minutes, and a new src would start it over.
  const [src] = useState(() => ownUrl(file.url));
  const [hasFailed, setFailed] = useState(false);
  if (hasFailed) return <p className="note">This can’t be played here. Download it instead.</p>;
  const player = {
    src,
    controls: true,
    autoPlay: true,
    'aria-label': file.filename,
    onPlay: pauseOthers,
    onError: () => setFailed(true),
  };
  return kindOf(file) === 'audio' ? <audio {...player} /> : <video playsInline {...player} />;
}

function Picture({ file }: MediaProps): ReactNode {
  const [{ data }] = useLargePreviewQuery({ variables: { id: file.id } });
  const url = data?.file?.thumbnailUrl ?? file.thumbnailUrl;
  return url && <img src={ownUrl(url)} alt={file.filename} />;
}

export function isViewable(file: AttachedFragment): boolean {
  return Boolean(file.thumbnailUrl) || ['audio', 'video'].includes(kindOf(file));
}

export function MediaDialog({ file, onClose }: MediaProps & { onClose: () => void }): ReactNode {
  return (
    <Dialog title={file.filename} isWide onClose={onClose}>
      <div className="stack media">
        {kindOf(file) === 'image' ? <Picture file={file} /> : <Player file={file} />}
        <div className="actions">
          <a className="button" href={ownUrl(file.url)} download>
            <Download /> Download
          </a>
        </div>
      </div>
    </Dialog>
  );
}
