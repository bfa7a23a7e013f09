// What the page says about each of the crate's presets.

export const PRESETS: Record<string, { name: string; sentence: string }> = {
  rain: { name: "Rain", sentence: "Rain washes a thin spill down through unknown soil. How much is left at the end?" },
  spill: {
    name: "Cosine-hat spill",
    sentence: "A round, smooth spill sinks through smooth soil, where the levels converge quickly.",
  },
  "flow-cell": {
    name: "Flow cell",
    sentence: "Water is pushed from left to right. Theory says that the mean log discharge is exactly 0.",
  },
  layers: {
    name: "Layered soil",
    sentence: "Groundwater runs along thin beds, and the fast ones carry the pollutant ahead.",
  },
  leak: { name: "Continuous leak", sentence: "A tank leaks without end. How much has reached the water table?" },
  rough: {
    name: "Little to gain",
    sentence: "A tiny spill in fine-grained soil: coarse meshes miss both, so MLMC gains little.",
  },
  "l-shape": { name: "L-shape", sentence: "The water must turn a sharp corner, where the flow is singular." },
  "sheet-pile": {
    name: "Sheet pile",
    sentence: "A wall holds back water, which seeps underneath. How much gets through?",
  },
  "protection-zone": {
    name: "Protection zone",
    sentence: "Which land feeds the well within two years, and how likely is the farm to lie on it?",
  },
  plume: {
    name: "Plume and well",
    sentence: "A plume spreads and decays as it nears a well. How much will its water hold at worst?",
  },
  repository: {
    name: "Repository",
    sentence: "A repository leaks into layered ground. When does its water reach the river?",
  },
};
