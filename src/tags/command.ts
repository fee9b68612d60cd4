import type { Command } from 'commander';

export function addTagsCommand(_program: Command): void {}
