// A component whose code is downloaded when it is first shown, which keeps a figure small.
import type { FunctionComponent } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { messageOf } from "../runtime/errors.ts";
import { useTexts } from "./context.ts";

export function lazy<Props extends object>(load: () => Promise<FunctionComponent<Props>>) {
  let Loaded: FunctionComponent<Props> | undefined;
  const download = async () => void (Loaded = await load());
  function Lazy(props: Props) {
    const t = useTexts();
    const [{ why }, settle] = useState<{ why?: string }>({});
    useLayoutEffect(() => {
      if (Loaded) return;
      download().then(
        () => settle({}),
        (error: unknown) => settle({ why: messageOf(error) }),
      );
    }, []);
    if (Loaded) return <Loaded {...props} />;
    return why ? (
      <p class="message error" role="alert">
        {t.viewFailed({ why })}
      </p>
    ) : null;
  }
  // A failure shows when the component does.
  return Object.assign(Lazy, { preload: () => void download().catch(() => undefined) });
}
