export interface UsageOptions {
  /** The window, counted back from today. Default: 30. */
  days?: number;
  /** With fewer requests than this in the window, an element counts as unused. Default: 1. */
  minRequests?: number;
  /** The names of clients whose requests do not count. */
  ignoreClients?: string[];
  /** The share of lines that may be unreadable, from 0 to 1. Default: 0. */
  maxUnreadable?: number;
}

export type UsageSettings = Readonly<Required<UsageOptions>>;

export function resolveUsage(options: UsageOptions): UsageSettings {
  const { days = 30, minRequests = 1, ignoreClients = [], maxUnreadable = 0 } = options;
  return { days, minRequests, ignoreClients, maxUnreadable };
}
