import * as Radix from "@radix-ui/react-dialog";
import { X } from "lucide-react";
import { useState, type ReactElement, type ReactNode } from "react";

interface DialogProps {
  title: string;
  description: string;
  /** For a table or a picture. */
  wide?: boolean;
  onClose: () => void;
  children: ReactNode;
}

/** Open for as long as it is rendered, so whatever is inside starts afresh each time. */
export function Dialog({ title, description, wide, onClose, children }: DialogProps): ReactElement {
  // Radix only gives focus back to a trigger of its own.
  const [opener] = useState(() => document.activeElement);
  return (
    <Radix.Root open onOpenChange={onClose}>
      <Radix.Portal>
        <Radix.Overlay className="fixed inset-0 z-40 scroll-pb-24 overflow-y-auto bg-rail/60 px-3 backdrop-blur-[2px]">
          <Radix.Content
            onCloseAutoFocus={() => opener instanceof HTMLElement && opener.focus()}
            className={`panel relative mx-auto my-[8vh] p-6 shadow-float outline-none ${wide ? "max-w-5xl" : "max-w-lg"}`}
          >
            <Radix.Title className="pr-8 text-lg font-semibold tracking-tight wrap-anywhere">{title}</Radix.Title>
            <Radix.Description className="mt-1 mb-5 wrap-anywhere text-muted">{description}</Radix.Description>
            {children}
            <Radix.Close
              aria-label="Close"
              className="absolute top-4 right-4 rounded-control p-2 text-muted hover:bg-ink/6"
            >
              <X className="size-4" />
            </Radix.Close>
          </Radix.Content>
        </Radix.Overlay>
      </Radix.Portal>
    </Radix.Root>
  );
}
