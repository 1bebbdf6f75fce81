/** Kubernetes would replace `$(NAME)` by a variable, and reads `$$` as one dollar. */
export function literal(text: string): string {
  return text.split("$").join("$$");
}
