// Undo and redo. The browser's own history cannot take in a change that a script makes, or the
// options that come with an example.

const depth = 300;

/** A History is a list of changes, each from one snapshot of the editor to the next. */
export class History {
  #done = [];
  #undone = [];

  /**
   * Records a change {before, after, group, undo, redo}. It joins the last one if the two are
   * of one group and the caret did not move in between, so that a typed word is one change.
   */
  record(change) {
    const last = this.#done.at(-1);
    const joins = change.group && last?.group === change.group && this.#undone.length === 0 &&
      last.after.start === change.before.start && last.after.end === change.before.end;
    if (joins) last.after = change.after;
    else this.#done.push(change);
    if (this.#done.length > depth) this.#done.shift();
    this.#undone = [];
  }

  /** Ends the last change's group. */
  seal() {
    if (this.canUndo) this.#done.at(-1).group = undefined;
  }

  get canUndo() {
    return this.#done.length > 0;
  }

  get canRedo() {
    return this.#undone.length > 0;
  }

  /** Returns the snapshot to go back to, if there is one. */
  undo() {
    const change = this.#done.pop();
    if (change) this.#undone.push(change);
    change?.undo?.();
    return change?.before;
  }

  redo() {
    const change = this.#undone.pop();
    if (change) this.#done.push(change);
    change?.redo?.();
    return change?.after;
  }
}
