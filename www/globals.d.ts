/** The worker's whole script. The build fills it in. */
declare const WORKER_SOURCE: string;

declare module "*.css" {
  const text: string;
  export default text;
}

declare module "*.html" {
  const text: string;
  export default text;
}
