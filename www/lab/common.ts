// What several of the files that are downloaded on demand have in common. Each of them imports this, so
// that the bundler makes one file of it. Left to itself it makes thirty, which compress badly.
import "../runtime/home.ts";
import "./controls/SoilControls.tsx";
import "./draw/Field.tsx";
import "./draw/painters.ts";
import "./draw/Plot.tsx";
import "./files/result-file.ts";
import "./Figure.tsx";
import "./Screen.tsx";
import "./state/session.ts";
import "./views/bands.ts";
import "./views/DataTable.tsx";
import "./views/Headline.tsx";
import "./views/Layout.tsx";
import "./views/Meters.tsx";
import "../languages/texts.ts";
