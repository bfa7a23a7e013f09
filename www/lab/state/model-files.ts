// Finding a MODFLOW 6 simulation among the files of a drop.
import { renamed } from "../files/folders.ts";

const SIMULATION = /(^|\/)mfsim\.nam$/i;
/** MODFLOW's budgets and listings. They can be far larger than its input, and only their names are needed. */
const UNREAD = /\.(cbc|cbb|bud|lst|list|grb)$/i;

export const isSimulation = ({ name }: File): boolean => SIMULATION.test(name);

/** A table of heads may lie in the model's folder. */
export const isTable = ({ name }: File): boolean => /\.(csv|tsv|xlsx?|ods)$/i.test(name);

/** With their paths from the simulation's folder, as its own files write them. */
export function fromSimulation(files: File[]): File[] {
  const found = files.filter(isSimulation);
  if (found.length > 1) throw new Error(`there are several simulations: ${found.map(({ name }) => name).join(", ")}`);
  if (found.length === 0 && files.some(({ name }) => name.includes("/")))
    throw new Error("the folder has no mfsim.nam. Of a folder, only a MODFLOW 6 simulation can be read.");
  if (found.length === 0) return files;
  const folder = found[0].name.split("/").slice(0, -1);
  return files.map((file) => {
    const parts = file.name.split("/");
    const shared = [...folder, undefined].findIndex((part, k) => part !== parts[k]);
    const path = parts.length > 1 ? "../".repeat(folder.length - shared) + parts.slice(shared).join("/") : file.name;
    return UNREAD.test(path) ? new File([], path) : renamed(file, path);
  });
}
