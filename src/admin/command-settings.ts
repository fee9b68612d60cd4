import { type Command, Option } from 'commander';
import { type Config, optionsFromEnv, parseConfig, type Setting, SETTINGS } from '../config.ts';

function optionFor({ env, flag, description, fallback }: Setting): Option {
  const shown = ['string', 'number', 'boolean'].includes(typeof fallback)
    ? `; default ${String(fallback)}`
    : '';
  return new Option(
    `${flag} ${typeof fallback === 'boolean' ? '[true|false]' : '<value>'}`,
    `${description} (${env}${shown})`,
  );
}

/** Gives a command a flag for each setting. A flag beats the environment. */
export function withSettings(
  command: Command,
  action: (config: Config, command: Command) => Promise<void>,
): void {
  for (const setting of SETTINGS) command.addOption(optionFor(setting));
  command.action(() => {
    const flags = Object.entries(command.opts()).filter(([name]) =>
      SETTINGS.some(({ key }) => key === name),
    );
    return action(
      parseConfig({ ...optionsFromEnv(process.env), ...Object.fromEntries(flags) }),
      command,
    );
  });
}
