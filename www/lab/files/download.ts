// Hands a file to the user.

/** The file is named after `title`, in letters and digits only. */
export function download(title: string, extension: string, contents: Blob | string): void {
  const link = document.createElement("a");
  link.download = `seepage-${
    title
      .toLowerCase()
      .replaceAll("ß", "ss")
      .normalize("NFD")
      .replace(/\p{M}/gu, "")
      .match(/[a-z0-9]+/g)
      ?.join("-")
      .slice(0, 60) ?? "file"
  }.${extension}`;
  link.href = URL.createObjectURL(
    typeof contents === "string" ? new Blob([contents], { type: "application/octet-stream" }) : contents,
  );
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
