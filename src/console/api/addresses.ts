/** Where this server is, without a slash at the end. It writes its path prefix into <base>. */
export const BASE_URL = document.baseURI.replace(/\/$/, '');
export const BASE_PATH = BASE_URL.slice(location.origin.length);

/** A link from the API starts with PUBLIC_URL, but this page may be open under another name. */
export function ownUrl(url: string): string {
  const { pathname, search } = new URL(url, location.origin);
  return location.origin + pathname + search;
}
