// The library's entry point.
import { defineFigureElement } from "./element/figure-element.tsx";
import { defineStudyElement } from "./element/study-element.ts";

export * from "./public.ts";

defineFigureElement();
defineStudyElement();
