/** The content of a store, a component's id, or part of a figure. */
// biome-ignore lint/suspicious/noExplicitAny: it is whatever JSON the server sent
type Data = Record<string, any>;

/** What an edit may have beside its name and its text. */
interface EditOptions {
  /** Edits in a row that share this value are undone together. */
  step?: unknown;
  /** The name of the slider that made the edit. */
  slider?: string;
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
  /** What was wrong with a link that was opened. */
  notice: { title: string; text: string } | null;
  /** Whether the edit replaced many settings at once. */
  fresh: boolean;
  view: string;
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
