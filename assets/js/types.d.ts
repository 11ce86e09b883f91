/** The content of a store, a component's id, or part of a figure. */
// biome-ignore lint/suspicious/noExplicitAny: it is whatever JSON the server sent
type Data = Record<string, any>;

/** What an edit may have beside its name and its text. */
interface EditOptions {
  /** Edits in a row that share this value are undone together. */
  step?: unknown;
  /** The name of the slider that made the edit. */
  slider?: string;
  /** The index of the stop that it was moved to. */
  position?: string;
  /** The stop of that slider whose preview is on screen. */
  previewed?: string;
  /** The edit is held back until this `performance.now()`, unless another follows it. */
  notBefore?: number;
  /** The name of the box that made the edit. */
  box?: string;
  /** Whether the typing in that box has ended. */
  finished?: boolean;
  /** Called once the edit is drawn, or refused. */
  answered?: (refused: boolean) => void;
  /** Called if its request has failed for good. */
  failed?: () => void;
}

/** One change of the view state. See components/state/edits.py. */
interface Edit extends EditOptions {
  name: string;
  text: string;
}

/** What the server says of an edit. See components/panels/edit_records.py. */
interface Outcome {
  /** That of the edit which it answers. */
  number: number;
  /** The view state after the edit. */
  link: string;
  refused: boolean;
  /** By name, the sliders of gains whose window has moved. */
  windows: Record<string, { stops: string; position: number }>;
  /** What was wrong with a link that was opened. */
  notice: { title: string; text: string } | null;
  /** Whether the edit replaced many settings at once. */
  fresh: boolean;
  view: string;
  /** The fingerprint of the site's log, or nothing. */
  log: string;
  present: boolean;
  lesson: "" | "playing" | "making";
}

/** What a panel says of its last drawing. See components/panels/drawing.py. */
interface Drawing {
  /** How many slow results it was drawn without. */
  missing?: number;
  /** Why a slow result could not be computed. */
  failure?: string | null;
}

/** What the view shows at one stop of a slider. */
interface Preview {
  /** It is null for the state at which the previews were asked for. */
  stop: string | null;
  link: string;
  /** By panel, the fingerprint of each output, and how many slow results are missing. */
  panels: Record<string, { fingerprints: Record<string, number>; missing: number }>;
  /** What belongs to no panel, such as the slider's box. */
  beside: { id: string | Data; property: string; value: unknown }[];
}

/** The previews of one slider. See components/panels/previews.py. */
interface Previews {
  /** By panel and by name, each output's `id`, `property`, and `versions` by their fingerprints. */
  outputs: Data;
  /** The traces of all figures, whose `data` holds indices into these. */
  traces: Data[];
  previews: Preview[];
}
