import "@fontsource-variable/instrument-sans/index.css";
import "@fontsource-variable/jetbrains-mono/index.css";
import "@/theme/global.css";
import type { Metadata } from "next";
import { headers } from "next/headers";
import type { ReactElement, ReactNode } from "react";
import { THEME_SCRIPT } from "@/theme/theme";

export const metadata: Metadata = { title: { default: "Millrace", template: "%s · Millrace" } };

export default async function RootLayout({ children }: { children: ReactNode }): Promise<ReactElement> {
  // Reading a header also has every page rendered for its request, without which no script would carry the nonce.
  const nonce = (await headers()).get("content-security-policy")?.match(/'nonce-([^']+)'/)?.[1];
  return (
    <html lang="en" suppressHydrationWarning>
      <head>
        <script nonce={nonce} dangerouslySetInnerHTML={{ __html: THEME_SCRIPT }} />
      </head>
      <body>{children}</body>
    </html>
  );
}
