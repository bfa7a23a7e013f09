// Finds a Rust that can build WebAssembly.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type Prerequisite, need } from "./prerequisites.ts";
import { IS_WINDOWS, announce, output, programAt, which } from "./shell.ts";

export const TARGET = "wasm32-unknown-unknown";

const DEBIAN_RUSTC = "/usr/bin/rustc";
const LEAST_MINOR = Number(/^rust-version = "1\.(\d+)/m.exec(readFileSync("Cargo.toml", "utf8"))?.[1]);

interface Compiler {
  rustc: string;
  sysroot: string;
  /** The folder of the programs that come with it. */
  programs: string;
  llvm: string;
  /** Whether it has the standard library for WebAssembly ready-made. */
  hasTarget: boolean;
}

function compilerAt(rustc: string | undefined): Compiler | undefined {
  const about = rustc && output(rustc, ["-vV"]);
  const minor = Number(/^release: 1\.(\d+)/m.exec(about ?? "")?.[1]);
  if (!rustc || !about || minor < LEAST_MINOR) return undefined;
  const [sysroot = "", libraries = ""] = ["sysroot", "target-libdir"].map((item) => output(rustc, ["--print", item]));
  return {
    rustc,
    sysroot,
    hasTarget: existsSync(join(sysroot, "lib/rustlib", TARGET, "lib")),
    programs: join(libraries, "..", "bin"),
    llvm: /LLVM version: (\d+)/.exec(about)?.[1] ?? "",
  };
}

/** The standard library is rebuilt with atomics for threads, so its source must be there. */
function hasSource(compiler: Compiler | undefined): boolean {
  return !!compiler && existsSync(join(compiler.sysroot, "lib/rustlib/src/rust/library/std"));
}

function findCompiler(): Compiler | undefined {
  const own = compilerAt(which("rustc"));
  if (own && !hasSource(own) && which("rustup")) {
    announce("Adding the Rust library source and the wasm target with rustup");
    output("rustup", ["component", "add", "rust-src"]);
    output("rustup", ["target", "add", TARGET]);
  }
  return hasSource(own) ? own : [compilerAt(DEBIAN_RUSTC)].find(hasSource);
}

const RUST: Prerequisite = {
  name: `Rust 1.${LEAST_MINOR} or later, with its library source`,
  isPresent: () => !!findCompiler(),
  remedies: {
    // This serves where rustup cannot download.
    debian: ["rustc-web", "cargo-web", "rust-web-src", "rust-web-clippy"],
    other: which("rustup") ? "rustup update stable && rustup default stable" : "Install it from https://rustup.rs",
  },
};

const VISUAL_STUDIO = join(process.env["ProgramFiles(x86)"] ?? "", "Microsoft Visual Studio/Installer/vswhere.exe");

const NATIVE_LINKER: Prerequisite = {
  name: "A C toolchain, with which Rust links",
  isPresent: () => (IS_WINDOWS ? existsSync(VISUAL_STUDIO) || !!which("gcc") : !!output("cc", ["--version"])),
  remedies: {
    debian: ["build-essential"],
    ubuntu: ["build-essential"],
    fedora: "sudo dnf install gcc",
    macos: "xcode-select --install",
    windows: "Install the Build Tools for Visual Studio, with “Desktop development with C++”",
    other: "Install gcc or clang, as cc",
  },
};

export const TOOLCHAIN = [RUST, NATIVE_LINKER];

export const RUST_LINTERS: Prerequisite = {
  name: "rustfmt and clippy",
  isPresent: () => ["fmt", "clippy"].every((tool) => output("cargo", [tool, "--version"])),
  remedies: { other: "rustup component add rustfmt clippy" },
};

export async function findToolchain(): Promise<Compiler & { linker: string }> {
  const compiler = findCompiler();
  if (!compiler) return need(RUST).then(findToolchain);
  if (existsSync(programAt(compiler.programs, "rust-lld"))) return { ...compiler, linker: "rust-lld" };
  // A distribution's Rust may come without a linker for WebAssembly.
  const find = () => which(`wasm-ld-${compiler.llvm}`, "wasm-ld") ?? "";
  const packages = [`lld-${compiler.llvm}`];
  await need({
    name: "LLVM's linker",
    isPresent: () => !!find(),
    remedies: { debian: packages, ubuntu: packages, other: "Install lld, or use Rust from rustup" },
  });
  return { ...compiler, linker: find() };
}
