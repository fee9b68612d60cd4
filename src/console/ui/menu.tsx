import { EllipsisVertical, type LucideIcon } from 'lucide-react';
import { type ReactNode, useRef, useState } from 'react';
import { Button, IconButton } from './buttons.tsx';

export type MenuItem = [icon: LucideIcon, label: string, choose: () => void];

const ITEM_PIXELS = 48;

/** What can be done with one row. Items that are false are left out. */
export function Menu({ label, items }: { label: string; items: (MenuItem | false)[] }): ReactNode {
  const [opens, setOpens] = useState<'up' | 'down' | null>(null);
  const menu = useRef<HTMLDivElement>(null);
  const shown = items.filter((item) => item !== false);
  if (shown.length === 0) return null;

  function close(): void {
    setOpens(null);
    menu.current?.querySelector('button')?.focus();
  }

  return (
    <div
      ref={menu}
      className="menu"
      onBlur={(event) => event.currentTarget.contains(event.relatedTarget) || setOpens(null)}
      onKeyDown={({ key }) => key === 'Escape' && close()}
      // Safari gives a clicked button no focus, which would close the menu before the click.
      onMouseDown={(event) => event.preventDefault()}
    >
      <IconButton
        icon={EllipsisVertical}
        label={label}
        aria-expanded={opens !== null}
        onClick={({ currentTarget }) => {
          const room = innerHeight - currentTarget.getBoundingClientRect().bottom;
          currentTarget.focus();
          setOpens(opens ? null : room > (shown.length + 2) * ITEM_PIXELS ? 'down' : 'up');
        }}
      />
      {opens && (
        <div className={`popup ${opens}`}>
          {shown.map(([icon, text, choose]) => (
            <Button
              key={text}
              icon={icon}
              tone="quiet"
              onClick={() => {
                close();
                choose();
              }}
            >
              {text}
            </Button>
          ))}
        </div>
      )}
    </div>
  );
}
