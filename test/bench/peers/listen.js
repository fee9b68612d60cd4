export function listen(server) {
  server.listen({ port: 0, host: '127.0.0.1', backlog: 4096 }, () =>
    console.log(`http://127.0.0.1:${server.address().port}`),
  );
}
