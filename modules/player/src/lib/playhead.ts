import type {XVIZPlayerOptions} from '../types.js';
import type {Feed} from './feed.js';
import {checkNumber} from './settings.js';
import {clamp, contains, countBefore, justAfter} from './times.js';

/** The step where neither an index nor the buffer says when the next frame is. */
const BLIND_STEP = 0.1;

/** Where playback is and how it moves. It has no timer, and tells nobody. */
export class Playhead {
  time: number | null;
  speed: number;
  loop: boolean;
  /** Undefined leaves it to the kind of source. */
  isPlaying: boolean | undefined;
  isFollowing = false;
  #feed: Feed | null = null;

  constructor({startTime, speed = 1, loop = false, autoPlay}: XVIZPlayerOptions) {
    this.time = startTime == null ? null : checkNumber('startTime', startTime, 'a number');
    this.speed = checkNumber('speed', speed, 'finite and more than zero');
    this.loop = loop;
    this.isPlaying = autoPlay;
  }

  /** Whether it is playing and has come to the end of what is loaded, but not of the log. */
  get isStalled(): boolean {
    const feed = this.#feed;
    if (!feed?.range || feed.isLive || this.time === null) return false;
    const end = feed.loaded?.end ?? -Infinity;
    return Boolean(this.isPlaying) && this.time >= end && end < feed.range.end;
  }

  attach(feed: Feed): void {
    this.#feed = feed;
    this.isPlaying ??= feed.isLive;
    this.isFollowing = feed.isLive && this.isPlaying;
    if (!feed.isLive) this.seek(this.time ?? -Infinity);
  }

  detach(): void {
    this.#feed = null;
  }

  play(): void {
    const feed = this.#feed;
    this.isPlaying = true;
    feed?.retry();
    if (feed?.isLive) this.seek(this.time ?? Infinity);
    else if (this.time === feed?.range?.end) this.seek(-Infinity);
  }

  pause(): void {
    if (this.isFollowing && this.time !== null) this.#feed?.setPlayhead(this.time);
    this.isPlaying = this.isFollowing = false;
  }

  seek(time: number): void {
    const feed = this.#feed;
    const range = feed?.range;
    const isAtEnd = time >= (range?.end ?? time);
    this.isFollowing = Boolean(feed?.isLive && !feed.isOver && this.isPlaying && isAtEnd);
    this.time = range ? clamp(time, range) : time;
    if (range) feed.setPlayhead(this.isFollowing ? Infinity : this.time);
  }

  /** Moves with a live session. One that is paused before its first data still shows that. */
  follow(): void {
    const range = this.#feed?.isLive ? this.#feed.range : null;
    if (!range) return;
    if (this.isFollowing || this.time === null || this.time > range.end) this.seek(Infinity);
    else if (this.time === -Infinity) this.seek(range.start);
  }

  /** Plays for some seconds, as far as there is data. Returns whether the log has ended. */
  advance(seconds: number): boolean {
    const {time} = this;
    const {range, loaded, isLive, isOver} = this.#feed ?? {};
    if (time === null || !range || !loaded) return false;
    const next = time + seconds * this.speed;
    if (isLive && (!isOver || time < range.end)) this.seek(next);
    else if (!contains(loaded, time)) return false;
    else if (time < range.end) this.seek(Math.min(next, loaded.end));
    else if (this.loop) this.seek(range.start);
    else this.pause();
    return !this.isPlaying;
  }

  step(count: number): void {
    const {time} = this;
    const feed = this.#feed;
    if (!feed || time === null || count === 0) return;
    const times = feed.frameTimes ?? feed.buffer.getTimeslices().map(slice => slice.timestamp);
    const sorted =
      feed.frameTimes ?? times.filter(t => contains(feed.loaded, t)).sort((a, b) => a - b);
    let target = time;
    for (let left = Math.abs(count); left > 0 && contains(feed.range, target); left--) {
      const shown = countBefore(sorted, justAfter(target)) - 1;
      // Between two frames, a step back must leave the frame that is showing.
      const index = count > 0 ? shown + 1 : countBefore(sorted, sorted[shown] ?? target) - 1;
      target =
        sorted[index] ?? target + Math.sign(count) * (feed.frameTimes ? Infinity : BLIND_STEP);
    }
    this.seek(target);
  }
}
