// The views of a run, as a file of their own.
export { AnswerView as answer } from "./AnswerView.tsx";
export { EstimateView as estimate } from "./EstimateView.tsx";
