import { Upload } from 'tus-js-client';

/** Gives the new file's id. */
export function upload(
  server: string,
  token: string,
  file: File,
  onProgress: (sent: number, total: number) => void,
): Promise<string | undefined> {
  return new Promise((resolve, reject) => {
    new Upload(file, {
      endpoint: `${server}/api/uploads`,
      headers: { Authorization: `Bearer ${token}` },
      metadata: { filename: file.name, description: 'From the ridge #recon' },
      retryDelays: [1000, 5000, 15_000, 60_000],
      onProgress,
      onError: reject,
      onSuccess: ({ lastResponse }) => resolve(lastResponse.getHeader('Waymark-File-Id')),
    }).start();
  });
}
