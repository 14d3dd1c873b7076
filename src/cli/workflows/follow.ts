import { hash } from '../../support/hash';
import { command, type Committer, remoteTrunk, word } from './scripts';
import { type FollowedApi, jobName, type WorkflowSetup } from './setup';

// The shell of a client's scheduled job, which records what its API has changed and proposes that in one request.

export const REQUEST_TITLE = "'Record what the API has changed'";
const BOT = 'graphql-changelog';

/** Each changelog has a branch, and so a request, of its own. */
const branchOf = (setup: WorkflowSetup, { output }: FollowedApi): string =>
  `${jobName('follow-api', setup)}-${hash(output, 6)}`;

/** A job that is started by hand may be on any branch. */
export const checkOutTrunk = (setup: WorkflowSetup): string => `git checkout --detach ${remoteTrunk(setup)}`;

/** `release` fails for no broken operation, and prints nothing if the API is as the trunk has recorded it. */
export function record(setup: WorkflowSetup, { output, project }: FollowedApi, entryFile: string): string {
  const chosen = [...(project === undefined ? [] : [`--project=${project}`]), `--output=${output}`];
  return `${command(setup, 'release', ...chosen.map(word))} > ${entryFile}`;
}

/** How a service keeps requests. All but the limit is shell, which may use `$branch`, `$request` and `$body`. */
interface Requests extends Omit<Committer, 'name'> {
  /** In bytes, which are never fewer than characters. */
  readonly longestEntry: number;
  /** Prints the number of the open request, if there is one. */
  readonly find: string;
  readonly open: string;
  readonly update: string;
  readonly close: string;
}

export const propose = (setup: WorkflowSetup, api: FollowedApi, requests: Requests): string => `\
branch=${branchOf(setup, api)} entry=${requests.entryFile} body=$(mktemp)
request=$(${requests.find})
git fetch --prune origin "+refs/heads/$branch*:refs/remotes/origin/$branch*"
pushed=$(git for-each-ref --format='%(objectname)' "refs/remotes/origin/$branch")
if [ -n "$request" ] && [ -n "$pushed" ]; then
  others=$(git log --no-merges --format=%cn ${remoteTrunk(setup)}.."$pushed" | sed '/^${BOT}$/d')
  if [ -n "$others" ]; then
    echo "Somebody has committed to request $request, so it stays as it is. Merge or close it to get the next one."
    exit 0
  fi
fi
if [ ! -s "$entry" ]; then
  # The API has gone back, or the trunk has the change already.
  if [ -n "$request" ]; then ${requests.close}; fi
  exit 0
fi

if [ "$(wc -c < "$entry")" -le ${requests.longestEntry} ]; then
  cat "$entry"
else
  printf 'There is room here only for the start of the entry. The changelog has all of it.\\n\\n'
  head -c ${requests.longestEntry} "$entry" | sed '$d'
fi > "$body"
git add -A
git -c user.name=${BOT} -c user.email=${requests.email} commit --no-verify -m ${REQUEST_TITLE}
git push --no-verify --force-with-lease="refs/heads/$branch:$pushed" ${requests.pushUrl} "HEAD:refs/heads/$branch"
if [ -n "$request" ]; then
  ${requests.update}
else
  ${requests.open}
fi`;
