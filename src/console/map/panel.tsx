import { ChevronDown, ChevronUp } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { useSearchParams } from 'wouter';
import { useViewer } from '../shell/viewer.ts';
import { RosterRows } from '../team/team-page.tsx';
import { IconButton } from '../ui/buttons.tsx';
import { FileDetails } from './file-details.tsx';
import { MarkerDetails } from './marker-details.tsx';
import { MarkerList } from './marker-list.tsx';
import { OverlayDetails } from './overlay-details.tsx';
import { OverlayList } from './overlay-list.tsx';
import { PersonDetails } from './people.tsx';

/** The lists, or the one thing that the address names. On a phone the lists fold away. */
export function Panel(): ReactNode {
  const { features } = useViewer();
  const [parameters] = useSearchParams();
  const [chosen, setChosen] = useState<string>();
  const [isUnfolded, setUnfolded] = useState(false);
  const [marker, overlay, file, user] = ['marker', 'overlay', 'file', 'user'].map((name) =>
    parameters.get(name),
  );
  if (marker) return <MarkerDetails key={marker} id={marker} />;
  if (overlay) return <OverlayDetails key={overlay} id={overlay} />;
  if (file) return <FileDetails key={file} id={file} />;
  if (user) return <PersonDetails key={user} id={user} />;

  const lists = {
    ...(features.markers && { Markers: <MarkerList /> }),
    ...(features.overlays && { Overlays: <OverlayList /> }),
    People: <RosterRows />,
  };
  const [shown, list] =
    Object.entries(lists).find(([name]) => name === chosen) ?? Object.entries(lists)[0] ?? [];
  return (
    <>
      <div className="tabs">
        {Object.keys(lists).map((name) => (
          <button
            key={name}
            type="button"
            aria-pressed={name === shown}
            onClick={() => {
              setChosen(name);
              setUnfolded(true);
            }}
          >
            {name}
          </button>
        ))}
        <IconButton
          icon={isUnfolded ? ChevronDown : ChevronUp}
          label={isUnfolded ? 'Fold the list' : 'Unfold the list'}
          onClick={() => setUnfolded(!isUnfolded)}
        />
      </div>
      <div className={isUnfolded ? undefined : 'folded'}>{list}</div>
    </>
  );
}
