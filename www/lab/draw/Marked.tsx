// A text of the catalogue with its *italics* and **bold**.

export function Marked({ text }: { text: string }) {
  const pieces = text.split(/(\*\*.+?\*\*|\*.+?\*)/);
  return (
    <>
      {pieces.map((piece, k) => {
        if (k % 2 === 0) return piece;
        return piece.startsWith("**") ? (
          <strong key={k}>{piece.slice(2, -2)}</strong>
        ) : (
          <i key={k}>{piece.slice(1, -1)}</i>
        );
      })}
    </>
  );
}
