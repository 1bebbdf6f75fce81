import * as Menu from "@radix-ui/react-dropdown-menu";
import { Download } from "lucide-react";
import type { ReactElement } from "react";
import type { LogFilter } from "@/generated/graphql";
import { useViewer } from "@/shell/use-viewer";
import { Button } from "@/ui/button";
import { downloadAddress, isFiltered } from "./log-filter";

const FORMATS = { text: "text", jsonl: "JSON Lines" };

export function DownloadMenu({ executionId, filter }: { executionId: string; filter: LogFilter }): ReactElement {
  const { tenant } = useViewer();
  const parts = Object.entries({ ...(isFiltered(filter) && { "Matching lines": filter }), "Whole log": {} });
  return (
    <Menu.Root modal={false}>
      <Menu.Trigger asChild>
        <Button size="small" variant="quiet" icon={Download} aria-label="Download the log" title="Download the log" />
      </Menu.Trigger>
      <Menu.Portal>
        <Menu.Content align="end" sideOffset={6} collisionPadding={12} className="panel z-50 p-1.5 shadow-float">
          {parts.flatMap(([part, chosen]) =>
            Object.entries(FORMATS).map(([format, name]) => (
              <Menu.Item key={part + format} asChild>
                <a
                  href={downloadAddress(executionId, chosen, tenant.id, format)}
                  download
                  className="block rounded-control px-2.5 py-2 outline-none data-highlighted:bg-ink/8"
                >
                  {part} as {name}
                </a>
              </Menu.Item>
            )),
          )}
        </Menu.Content>
      </Menu.Portal>
    </Menu.Root>
  );
}
