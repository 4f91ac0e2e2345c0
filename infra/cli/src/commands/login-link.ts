import { type Command, Option } from 'commander';
import { type ClientFlags, clientCommand, connect, report } from '../api/client-command.ts';
import { type LinkRequest, signInLink } from '../api/sign-in-link.ts';

const ROLES = ['platform_admin', 'operator_admin', 'operator_read_only', 'company_admin', 'company_member'];

async function loginLink(email: string, flags: ClientFlags & Omit<LinkRequest, 'email'>): Promise<void> {
  const api = connect(flags, process.env.TIEOUT_API_KEY || process.env.TIEOUT_ADMIN_KEY);
  await report(flags, signInLink(api, { ...flags, email }), ({ url }) => url);
}

export function register(program: Command): void {
  clientCommand(program, 'login-link')
    .description('print a link that signs a person in once, within a day')
    .argument('<email>', "the person's address")
    .addOption(new Option('--role <role>', 'first give the person this role').choices(ROLES))
    .option('--organization <id>', 'with the admin key: the organization to sign in to')
    .option('--company <id>', 'the company, for a link to the portal')
    .addHelpText('after', 'TIEOUT_ADMIN_KEY will do instead, and is needed for a platform admin.')
    .action(loginLink);
}
