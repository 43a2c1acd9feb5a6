/** The config's keys for caching and for fetching ahead. */
import { z } from 'zod';
import { flag, MEGABYTE, whole } from '../config-values.js';

export interface CachingOptions {
  /** What may be kept in memory. 0 keeps nothing. */
  cache?: { replyBytes?: number; reportBytes?: number };
  fetchAhead?: {
    /** Guesses under way at once, for one report. */
    parallel?: number;
    /** The most requests of one report that can be in vain. 0 makes no guesses. */
    maxGuesses?: number;
  };
}

export interface ServiceCachingOptions {
  /** With `false`, every load is a request of its own, and no report that read the service is kept. */
  cache?: boolean;
  /** With `false`, the service gets only the requests that a stylesheet really makes, one at a time. */
  fetchAhead?: boolean;
}

export const cachingKeys = {
  cache: z
    .strictObject({ replyBytes: whole(0).default(64 * MEGABYTE), reportBytes: whole(0).default(32 * MEGABYTE) })
    .prefault({}),
  fetchAhead: z.strictObject({ parallel: whole(1, 1024).default(32), maxGuesses: whole(0).default(1000) }).prefault({}),
};

export const serviceCachingKeys = { cache: flag.default(true), fetchAhead: flag.default(true) };
