import * as Radix from "@radix-ui/react-dialog";
import { Command as Menu } from "cmdk";
import { Search } from "lucide-react";
import Link from "next/link";
import { useRef, useState, type ReactElement } from "react";
import { describeError } from "@/graphql/errors";
import type { FlowKey } from "@/navigation/paths";
import { useCommands, type Command } from "./use-commands";

interface PaletteProps {
  onRun: (flow: FlowKey) => void;
  onClose: () => void;
}

const valueOf = (heading: string, { label, detail }: Command): string => [heading, label, detail].join("/").trim();

export function Palette({ onRun, onClose }: PaletteProps): ReactElement {
  const [opener] = useState(() => document.activeElement);
  const [text, setText] = useState("");
  const [marked, setMarked] = useState("");
  const { groups, loading, error } = useCommands(text, onRun);
  const values = groups.flatMap(([heading, commands]) => commands.map((command) => valueOf(heading, command)));
  return (
    <Radix.Root open onOpenChange={onClose}>
      <Radix.Portal>
        <Radix.Overlay className="fixed inset-0 z-40 bg-rail/60 px-3 backdrop-blur-[2px]">
          <Radix.Content
            aria-describedby={undefined}
            onCloseAutoFocus={() => opener instanceof HTMLElement && opener.focus()}
            className="panel mx-auto mt-[12vh] max-w-xl overflow-hidden shadow-float outline-none"
          >
            <Radix.Title className="sr-only">Search and commands</Radix.Title>
            <Menu
              label="Search and commands"
              shouldFilter={false}
              vimBindings={false}
              loop
              value={values.includes(marked) ? marked : (values[0] ?? "")}
              onValueChange={setMarked}
            >
              <div className="flex items-center gap-3 border-b px-4">
                <Search className="size-4 shrink-0 text-muted" />
                <Menu.Input
                  value={text}
                  onValueChange={setText}
                  placeholder="A page, a flow, an execution’s id, or “run” and a flow"
                  className="h-13 min-w-0 flex-1 text-base outline-none placeholder:text-muted"
                />
              </div>
              <Menu.List className="max-h-[55vh] scroll-py-2 overflow-y-auto">
                {groups.map(([heading, commands]) => (
                  <Menu.Group
                    key={heading}
                    value={heading}
                    heading={<span className="eyebrow block px-2.5 py-1.5">{heading}</span>}
                    className="p-1.5"
                  >
                    {commands.map((command) => (
                      <Item
                        key={valueOf(heading, command)}
                        value={valueOf(heading, command)}
                        command={command}
                        onClose={onClose}
                      />
                    ))}
                  </Menu.Group>
                ))}
              </Menu.List>
              <p role="status" className="px-4 py-6 text-center text-muted empty:hidden">
                {error ? describeError(error) : groups.length === 0 && (loading ? "Searching…" : "Nothing matches.")}
              </p>
            </Menu>
          </Radix.Content>
        </Radix.Overlay>
      </Radix.Portal>
    </Radix.Root>
  );
}

function Item({ value, command, onClose }: { value: string; command: Command; onClose: () => void }): ReactElement {
  const { label, detail, icon: Icon } = command;
  const link = useRef<HTMLAnchorElement>(null);

  function choose(): void {
    // A link, and not the router, because an editor with unsaved work asks before a link is followed.
    if ("href" in command) link.current?.click();
    else command.run();
    onClose();
  }

  return (
    <>
      <Menu.Item
        value={value}
        onSelect={choose}
        className="flex h-9 cursor-pointer items-center gap-2.5 rounded-control px-2.5 data-[selected=true]:bg-ink/8"
      >
        <Icon className="size-4 shrink-0 text-muted" />
        <span className="truncate font-medium">{label}</span>
        <span className="ml-auto truncate text-xs text-muted">{detail}</span>
      </Menu.Item>
      {"href" in command && <Link ref={link} href={command.href} prefetch={false} hidden />}
    </>
  );
}
