import type { LoginOptions } from "../commands/login.ts";
import type { JsonOption, Registry, RemoteOptions } from "./registry.ts";

export function addSignInCommands({ program, terminal }: Registry): void {
  program.commandsGroup("Signing in to a server:");

  program
    .command("login")
    .description("sign in, and save that as the current context")
    .argument("[url]", "the server; by default MILLRACE_URL, or that of --context")
    .option("--context <name>", "the name to save it under")
    .option("--tenant <id>", "the tenant, if you are in several")
    .option("--email <address>", "sign in with a password, which is asked for or read from standard input")
    .option("--expires-in <duration>", "how long the token that is made for a password lasts", "P90D")
    .option("--token-stdin", "read an API token from standard input")
    .action(async (url: string | undefined, options: LoginOptions) =>
      (await import("../commands/login.ts")).login(url, options, terminal),
    );

  program
    .command("logout")
    .description("remove a context, and revoke the token that login made for it")
    .option("--context <name>", "a saved login, instead of the current one")
    .action(async (options: RemoteOptions) => (await import("../commands/login.ts")).logout(options, terminal));

  const context = program.command("context").description("list, switch and remove saved logins");
  context
    .command("list")
    .description("list the saved logins")
    .action(async (options: JsonOption) => (await import("../commands/context.ts")).listContexts(options, terminal));
  context
    .command("use")
    .description("make a context the current one")
    .argument("<context>", "its name")
    .action(async (name: string, options: JsonOption) =>
      (await import("../commands/context.ts")).useContext(name, options, terminal),
    );
  context
    .command("remove")
    .description("forget a context, without telling its server")
    .argument("<context>", "its name")
    .action(async (name: string, options: JsonOption) =>
      (await import("../commands/context.ts")).removeContext(name, options, terminal),
    );
}
