import { useQuery } from "@apollo/client/react";
import type { ReactNode } from "react";
import { FilePreviewDocument } from "@/generated/graphql";
import { nameInAddress } from "./address";

interface ImagePreviewProps {
  uri: string;
  version: number;
  /** Shown if the file is no image that can be shown. */
  children: ReactNode;
}

export function ImagePreview({ uri, version, children }: ImagePreviewProps): ReactNode {
  const { data, loading } = useQuery(FilePreviewDocument, { variables: { uri, version }, fetchPolicy: "no-cache" });
  const image = data?.filePreview.kind === "IMAGE" && data.filePreview.content;
  if (image) return <img src={image} alt={nameInAddress(uri)} className="max-h-[60dvh] max-w-full" />;
  return loading ? <p role="status">Loading the file</p> : children;
}
