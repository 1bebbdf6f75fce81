export { TemplatesPage as default } from "@/templates/templates-page";
