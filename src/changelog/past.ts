import type { Past } from '../policy/past';
import type { Entry } from './blocks';

export function pastOf(history: readonly Entry[]): Past {
  const past = { approvals: new Map<string, string>(), deprecations: new Map<string, string>() };
  for (const { marker } of history.toReversed()) {
    for (const key of marker.approvals) past.approvals.set(key, marker.date);
    for (const coordinate of marker.undeprecated) past.deprecations.delete(coordinate);
    for (const coordinate of marker.deprecated) past.deprecations.set(coordinate, marker.date);
  }
  return past;
}
