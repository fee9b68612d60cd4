import { X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { ownUrl } from '../api/addresses.ts';
import type { AttachedFragment } from '../generated/api.ts';
import { IconButton } from '../ui/buttons.tsx';
import { isViewable, MediaDialog, Thumbnail } from './media.tsx';

export function Attachments({ files }: { files: AttachedFragment[] }): ReactNode {
  const [shown, setShown] = useState<AttachedFragment>();
  if (files.length === 0) return null;
  return (
    <div className="chips">
      {files.map((file) =>
        isViewable(file) ? (
          <button
            key={file.id}
            type="button"
            className={file.thumbnailUrl ? 'photo' : 'chip'}
            aria-label={`Open ${file.filename}`}
            onClick={() => setShown(file)}
          >
            <Thumbnail file={file} /> {!file.thumbnailUrl && file.filename}
          </button>
        ) : (
          <a key={file.id} className="chip" href={ownUrl(file.url)} download>
            <Thumbnail file={file} /> {file.filename}
          </a>
        ),
      )}
      {shown && <MediaDialog file={shown} onClose={() => setShown(undefined)} />}
    </div>
  );
}

interface ChosenProps<T> {
  files: T[];
  nameOf: (file: T) => string;
  onChange: (files: T[]) => void;
}

/** Files that are about to be attached, each with a button to take it off. */
export function ChosenFiles<T>({ files, nameOf, onChange }: ChosenProps<T>): ReactNode {
  return files.map((file, index) => (
    <span key={index} className="chip removable">
      <span className="clipped">{nameOf(file)}</span>
      <IconButton
        icon={X}
        label={`Remove ${nameOf(file)}`}
        onClick={() => onChange(files.toSpliced(index, 1))}
      />
    </span>
  ));
}
