#!/usr/bin/env node
import { Command } from 'commander';
import { withSettings } from './admin/command-settings.ts';
import { addUploadCommand } from './uploads/command.ts';
import { addTagsCommand } from './tags/command.ts';
import { addDemoCommand } from './demo/command.ts';
import { StartupError, WaymarkError } from './platform/errors.ts';
import { VERSION } from './platform/package-info.ts';

const program = new Command('waymark')
  .description("A GraphQL API for a field team's files, map markers and overlays.")
  .version(VERSION)
  .showHelpAfterError('Run with --help for the commands and settings.');

// Each command is loaded when it runs, which keeps --help quick.
withSettings(
  program.command('serve').description('Start the server; see "serve --help" for the settings'),
  async (config) => (await import('./admin/serve-command.ts')).serve(config),
);

const storage = program.command('storage').description('Look after the stored files');
withSettings(
  storage.command('migrate').description("Copy DATA_DIR's files to S3_BUCKET, and verify them"),
  async (config) => (await import('./admin/storage-command.ts')).migrateStorage(config),
);

addUploadCommand(program);
addTagsCommand(program);
addDemoCommand(program);

try {
  await program.parseAsync();
} catch (error) {
  console.error(
    error instanceof StartupError || error instanceof WaymarkError ? error.message : error,
  );
  process.exitCode = 1;
}
