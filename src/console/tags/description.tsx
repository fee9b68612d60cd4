import type { MouseEvent, ReactNode } from 'react';
import { navigate } from 'wouter/use-browser-location';

function followWithoutLoading(event: MouseEvent): void {
  const link = (event.target as Element).closest('a');
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  navigate(link.pathname);
}

/** Takes a `descriptionHtml`, in which the server has escaped all that a user typed. */
export function Description({ html }: { html: string | null | undefined }): ReactNode {
  if (!html) return null;
  return (
    <p
      className="description"
      onClick={followWithoutLoading}
      dangerouslySetInnerHTML={{ __html: html }}
    />
  );
}
