/** The content of a store, a component's id, or part of a figure. */
type Data = Record<string, any>;
