// The market's API, asked with the user's key. The key lasts as long as the tab, and is never put in a URL.

const KEY = 'marketops-key';

export const key = {
  get: () => sessionStorage.getItem(KEY),
  set: text => sessionStorage.setItem(KEY, text),
  forget: () => sessionStorage.removeItem(KEY),
};

/** The market refused a request, or could not be reached. */
export class ApiError extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

async function get(path, parameters) {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined && value !== null && value !== '');
  if (!/^[!-~]+$/.test(key.get() ?? '')) throw new ApiError('That is not a key.', 401);
  const response = await fetch(`../api/${path}?${new URLSearchParams(given)}`, { headers: { Authorization: `Bearer ${key.get()}` }, cache: 'no-store' })
    .catch(() => { throw new ApiError('The market did not answer. Is it still being served?'); });
  const body = await response.json().catch(() => null);
  if (response.ok && body) return body;
  const faults = (body?.faults ?? body?.errors ?? []).map(fault => (fault.field ? `${fault.field}: ${fault.message}` : fault.message));
  throw new ApiError(faults.join(' ') || `The market answered with status ${response.status}.`, response.status);
}

/** One page of a query: `{items, next}`. */
export const page = (query, parameters = {}) => get(query, parameters);

/** A query's whole answer. */
export async function all(query, parameters = {}) {
  let [rows, after] = [[], undefined];
  do {
    const answer = await get(query, { ...parameters, after });
    [rows, after] = [rows.concat(answer.items), answer.next];
  } while (after);
  return rows;
}

/** A feed's rows, for a request that is known to fit one page. */
export const feed = async (name, parameters) => (await get(`v1/${name}`, parameters)).items;
