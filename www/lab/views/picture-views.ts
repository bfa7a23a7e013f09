// The views of single realisations, as a file of their own.
export { LevelsView as levels } from "./LevelsView.tsx";
export { SoilView as soil } from "./SoilView.tsx";
