// Text that the build puts into the bundle.

declare module "inline:www/*" {
  /** The bundled source of a worker. */
  const source: string;
  export default source;
}

declare module "*.css" {
  const text: string;
  export default text;
}

declare module "inline:formulas" {
  const formulas: {
    /** MathML for each entry of www/lab/views/formulas.ts. */
    markup: Record<keyof typeof import("./lab/views/formulas.ts").FORMULAS, string>;
    /** All that it needs to be drawn, as WOFF2 in base 64. */
    font: string;
  };
  export default formulas;
}

declare module "inline:catalogues" {
  /** From scripts/lib/languages.ts. */
  const catalogues: import("./languages/texts.ts").Catalogues;
  export default catalogues;
}
