// Links, files and embedding.
import { useEffect, useId, useState } from "preact/hooks";
import { messageOf } from "../../runtime/errors.ts";
import { useTexts } from "../context.ts";
import { download } from "../files/download.ts";
import { addressOf, elementSnippet, iframeSnippet, offlinePage } from "../files/embed.ts";
import type { Session } from "../state/session.ts";
import { FileInput } from "./Data.tsx";
import { prettyJson } from "./JsonEditor.tsx";
import type { ViewProps } from "./SoilControls.tsx";

/** Text with a button that copies it. The text stays selectable where the clipboard is closed. */
function Copyable({
  label,
  action,
  session,
  make,
}: {
  label: string;
  action: string;
  session: Session;
  make: () => ReturnType<typeof addressOf> | { text: string };
}) {
  const t = useTexts();
  const id = useId();
  const [{ text, lacksResults, outcome }, setState] = useState<{
    text?: string;
    lacksResults?: boolean;
    outcome?: string;
  }>({ text: "" });
  const { view, level, sample, layers, drawnAt, clock, findings } = session;
  useEffect(() => {
    let isCurrent = true;
    void Promise.resolve(make()).then((made) => isCurrent && setState(made));
    return () => (isCurrent = false);
  }, [
    session.text,
    view,
    level,
    sample,
    layers,
    drawnAt,
    clock.heldAt,
    findings.result,
    findings.pinned,
    findings.sweep,
    findings.sweep?.points.length,
    t,
  ]);
  if (text === undefined) return <p class="note">{t.notPossible({ label })}</p>;
  const copy = async () => navigator.clipboard.writeText(text);
  const report = (message: string) => () => setState({ text, lacksResults, outcome: message });
  return (
    <div class="copyable">
      <label for={id}>{label}</label>
      <textarea
        id={id}
        readOnly
        rows={5}
        value={text.length > 100_000 ? t.tooLongToShow : text}
        onFocus={(event) => event.currentTarget.select()}
      />
      {lacksResults && <p class="note">{t.linkLacksResults}</p>}
      <div class="row">
        <button type="button" onClick={() => void copy().then(report(t.copied), report(t.selectAndCopy))}>
          {action}
        </button>
        <span class="note" role="status">
          {outcome}
        </span>
      </div>
    </div>
  );
}

export function Files({ session, scenario }: ViewProps) {
  const t = useTexts();
  const { result } = session.estimation;
  return (
    <>
      <Copyable
        label={t.link}
        action={t.copyLink}
        session={session}
        make={() => addressOf("./", session, t.language)}
      />
      {session.problem && <p class="note">{t.sharesLastValid}</p>}
      <div class="row">
        <button type="button" onClick={() => download("scenario", "json", prettyJson(scenario))}>
          {t.saveScenario}
        </button>
        <button type="button" disabled={!result} onClick={() => download("result", "json", JSON.stringify(result))}>
          {t.saveResult}
        </button>
      </div>
      <FileInput session={session} label={t.openScenario} />
    </>
  );
}

export function Embed({ session, scenario }: ViewProps) {
  const t = useTexts();
  const saveOffline = () =>
    offlinePage(session, t.language).then(
      (page) => download(scenario.title ?? "offline", "html", page),
      (error: unknown) => session.update({ notice: (t) => t.pageNotMade({ why: messageOf(error) }) }),
    );
  return (
    <>
      <p class="note">{t.aboutEmbedding}</p>
      <Copyable
        label={t.element}
        action={t.copyElement}
        session={session}
        make={() => ({ text: elementSnippet(session) })}
      />
      <Copyable
        label={t.iframe}
        action={t.copyIframe}
        session={session}
        make={() => iframeSnippet(session, t.language)}
      />
      <p class="note">{t.aboutOffline}</p>
      <button type="button" onClick={() => void saveOffline()}>
        {t.downloadOfflinePage}
      </button>
    </>
  );
}
