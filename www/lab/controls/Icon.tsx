// The few pictures on buttons, as strokes in a square of 16.

const PATHS = {
  undo: "M5.5 2.5 2 6l3.5 3.5M2 6h8a3.8 3.8 0 0 1 0 7.6H7",
  redo: "M10.5 2.5 14 6l-3.5 3.5M14 6H6a3.8 3.8 0 0 0 0 7.6h3",
  enlarge: "M2 6V2h4M10 2h4v4M14 10v4h-4M6 14H2v-4",
  shrink: "M6 2v4H2M14 6h-4V2M10 14v-4h4M2 10h4v4",
  well: "M8 2a6 6 0 1 0 .01 0M5 8h6",
  spill: "M8 1.5C5.5 5 3.5 7.5 3.5 10a4.5 4.5 0 0 0 9 0C12.5 7.5 10.5 5 8 1.5",
  point: "M8 2l6 6-6 6-6-6zM8 8h.01",
  gauge: "M3.5 2.5h9L8 10zM3 10h10M5.5 13h5",
  river: "M1.5 6c2-2.5 4-2.5 6.5 0s4.5 2.5 6.5 0M1.5 10.5c2-2.5 4-2.5 6.5 0s4.5 2.5 6.5 0",
  wall: "M6.5 2h3v12h-3zM6.5 6h3M6.5 10h3",
};

export function Icon({ name }: { name: keyof typeof PATHS }) {
  return (
    <svg class="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
