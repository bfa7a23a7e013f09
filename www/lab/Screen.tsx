// What holds a figure: its theme, its full-screen mode and its keys.
import type { ComponentChildren } from "preact";
import { useContext, useEffect, useRef, useState } from "preact/hooks";
import { Magnification, Projection, Shown, useTexts } from "./context.ts";
import { Icon } from "./controls/Icon.tsx";
import { keepOwnKeys, useStrayKeys } from "./keys.ts";
import type { Session } from "./state/session.ts";

/** On a full screen, a figure is laid out for at least this many pixels and then magnified. */
const HALL = [1000, 560];

/** Fills the window where the whole screen is not to be had, as on an iPhone. */
function useFullScreen(host: HTMLElement) {
  const [size, setSize] = useState<[number, number]>();
  /** The room that the figure keeps in its page meanwhile. */
  const room = useRef(0);
  const measure = () => setSize([innerWidth, innerHeight]);
  const leave = () => {
    setSize(undefined);
    if (host.matches(":fullscreen")) void document.exitFullscreen();
  };
  useEffect(() => {
    if (!size) return;
    const controller = new AbortController();
    const { signal } = controller;
    addEventListener("resize", measure, { signal });
    host.addEventListener("fullscreenchange", () => host.matches(":fullscreen") || leave(), { signal });
    return () => controller.abort();
  }, [!size]);
  const enter = () => {
    room.current = host.offsetHeight;
    measure();
    if (document.fullscreenEnabled) host.requestFullscreen().then(measure, () => undefined);
  };
  return { size, room: size && room.current, enter, leave };
}

interface Props {
  session: Session;
  host: HTMLElement;
  dark: boolean;
  children: ComponentChildren;
}

export function Screen({ session, host, dark, children }: Props) {
  const t = useTexts();
  const [{ size, room, enter, leave }, canUndo] = [useFullScreen(host), useContext(Shown)("tools")];
  const scale = size ? Math.max(1, Math.min(size[0] / HALL[0], size[1] / HALL[1])) : 1;
  const endGesture = () => session.work.history.endGesture();
  const press = (event: KeyboardEvent) => {
    const [key, isTyping] = [event.key.toLowerCase(), (event.target as Element).matches("textarea, [data-typing]")];
    if (canUndo && (event.ctrlKey || event.metaKey) && !isTyping && ["z", "y"].includes(key)) {
      event.preventDefault();
      session.step(key === "y" || event.shiftKey ? "redo" : "undo");
    }
    if (size && key === "escape" && !event.defaultPrevented) {
      event.preventDefault();
      leave();
    }
    keepOwnKeys(event);
  };
  useStrayKeys(host, press);
  return (
    <div style={room ? { height: `${room}px` } : undefined}>
      <div
        class={["seepage", dark && "dark", size && "projected"].filter(Boolean).join(" ")}
        style={
          size && { width: `${size[0] / scale}px`, "--screen": `${size[1] / scale}px`, transform: `scale(${scale})` }
        }
        lang={t.language}
        dir="ltr"
        onPointerDownCapture={endGesture}
        onKeyDownCapture={(event) => event.repeat || (event.target as Element).matches("textarea") || endGesture()}
        onChange={(event) => (event.target as Element).matches("[type=range]") || endGesture()}
        onKeyDown={press}
      >
        <Projection.Provider value={{ isOn: !!size, toggle: size ? leave : enter }}>
          <Magnification.Provider value={scale}>{children}</Magnification.Provider>
        </Projection.Provider>
      </div>
    </div>
  );
}

/** Undo, redo and full screen. */
export function ScreenButtons({ session }: { session: Session }) {
  const t = useTexts();
  const [shown, { isOn, toggle }] = [useContext(Shown), useContext(Projection)];
  const button = (icon: Parameters<typeof Icon>[0]["name"], label: string, act: () => void, isIdle = false) => (
    // A disabled button would drop the keyboard's focus.
    <button type="button" class="square" aria-label={label} title={label} aria-disabled={isIdle} onClick={act}>
      <Icon name={icon} />
    </button>
  );
  const { history } = session.work;
  return (
    <span class="screen-buttons no-print">
      {shown("tools") && (
        <>
          {button("undo", t.undo, () => session.step("undo"), !history.can("undo"))}
          {button("redo", t.redo, () => session.step("redo"), !history.can("redo"))}
        </>
      )}
      {shown("fullscreen") && button(isOn ? "shrink" : "enlarge", isOn ? t.leaveFullScreen : t.fullScreen, toggle)}
    </span>
  );
}
