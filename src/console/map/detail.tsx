import { ArrowLeft, SearchX } from 'lucide-react';
import { type ReactNode, useEffect, useEffectEvent, useRef } from 'react';
import { Link } from 'wouter';
import { Empty } from '../ui/states.tsx';
import { fitTo, useMap } from './engine.ts';

/** A click on the map passes this as history state: what was chosen there is already in view. */
export const IN_VIEW = 'in view';

interface DetailProps {
  title: string;
  /** The map is fitted to it once, on opening. */
  box?: number[] | null;
  children: ReactNode;
}

/** The panel's view of one thing on the map. */
export function Detail({ title, box, children }: DetailProps): ReactNode {
  const map = useMap();
  const heading = useRef<HTMLHeadingElement>(null);
  const show = useEffectEvent(() => {
    heading.current?.focus();
    if (history.state !== IN_VIEW) fitTo(map, box);
  });
  useEffect(() => show(), []);
  return (
    <div className="detail stack">
      <div className="bar">
        <Link href="/" className="button icon quiet" aria-label="Back to the list">
          <ArrowLeft />
        </Link>
        <h2 ref={heading} tabIndex={-1}>
          {title}
        </h2>
      </div>
      {children}
    </div>
  );
}

export function Gone({ what }: { what: string }): ReactNode {
  return (
    <Empty icon={SearchX} title={`This ${what} has been deleted`}>
      <Link href="/">Back to the list</Link>
    </Empty>
  );
}
