// The clock. It asks for frames only while there is something to do and someone to see it.

/** @typedef {import("./film.js").Film} Film */

const LONGEST_RUN = 10000;
const SECONDS = 12; // that a whole run lasts at the normal speed
// Milliseconds of computing in a frame: beyond them the motion slows, and the page stays alive.
const WHILE_PLAYING = 10;
const WHILE_SEEKING = 120;

export class Player {
  playing = false;
  speed = 1;
  #visible = false;
  #wanted = 0;
  #frame = 0;
  #lastTick = 0;
  #show;

  /**
   * @param {Film} film
   * @param {() => void} show Draws the present state.
   */
  constructor(film, show) {
    this.film = film;
    this.lattice = film.rows[0];
    this.#show = show;
  }

  /** Whether the picture has yet to catch up with the time that was asked for. */
  get busy() {
    return !this.film.reached(this.#wanted);
  }

  get finished() {
    return this.#wanted >= this.film.end && !this.busy;
  }

  get canGoOn() {
    return this.finished && !this.film.obstacle && 2 * this.film.duration <= LONGEST_RUN;
  }

  get wanted() {
    return Math.min(this.#wanted, this.film.end);
  }

  /** @param {boolean} visible */
  set visible(visible) {
    this.#visible = visible;
    this.#lastTick = 0;
    this.refresh();
  }

  /**
   * Change to another run, at the same time.
   * @param {Film} film
   */
  load(film) {
    this.film = film;
    this.lattice = film.rows[0];
    this.refresh();
  }

  play() {
    if (this.finished) this.goTo(0);
    this.playing = true;
    this.#lastTick = 0;
    this.refresh();
  }

  /** @param {number} t The time at which to pause. */
  goTo(t) {
    this.playing = false;
    this.#wanted = t;
    if (t === 0) this.lattice = this.film.seek(0, 0);
    this.refresh();
  }

  refresh() {
    if (this.#visible) this.#frame ||= requestAnimationFrame((now) => this.#tick(now));
  }

  /** @param {number} now */
  #tick(now) {
    const { film } = this;
    this.#frame = 0;
    const advancing = this.playing && !this.busy;
    if (advancing && this.#lastTick) {
      const seconds = Math.min(now - this.#lastTick, 100) / 1000;
      const further = this.speed * film.duration * seconds / SECONDS;
      this.#wanted = Math.min(film.end, this.#wanted + further);
    }
    this.#lastTick = now;
    const budget = this.playing ? WHILE_PLAYING : WHILE_SEEKING;
    this.lattice = film.seek(this.wanted, performance.now() + budget);
    if (this.finished) this.playing = false;
    this.#show();
    if (this.playing || this.busy) this.refresh();
  }
}
