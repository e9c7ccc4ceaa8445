// Unsaved work is kept in the browser, since the server writes nothing but the spec.
// Local storage has the history, but only for one port. Cookies are the same for every port, so they carry the text.

/** @import {Saved, Version} from "./types.js" */
/** @typedef {{versions: Version[], index: number, saved: Saved, time: number}} Kept */

const COOKIE_SIZE = 3900;
const MOST_COOKIES = 12;
const MOST_CHARACTERS = 600_000;
const A_YEAR = 365 * 24 * 3600;

/** @type {(name: string, value: unknown) => boolean} */
export function store(name, value) {
  try {
    if (value === null) localStorage.removeItem(`psalm ${name}`);
    else localStorage.setItem(`psalm ${name}`, JSON.stringify(value));
    return true;
  } catch {
    return false; // it is full, or turned off
  }
}

/** @param {string} name */
export function stored(name) {
  try {
    return JSON.parse(localStorage.getItem(`psalm ${name}`) ?? "null");
  } catch {
    return null;
  }
}

/** @param {unknown} value */
async function packed(value) {
  const stream = new Blob([JSON.stringify(value)]).stream().pipeThrough(new CompressionStream("deflate"));
  return btoa(Array.from(new Uint8Array(await new Response(stream).arrayBuffer()), (byte) => String.fromCharCode(byte)).join(""));
}

function inCookies() {
  const cookies = new Map(document.cookie.split("; ").map((cookie) => [cookie.slice(0, cookie.indexOf("=")), cookie.slice(cookie.indexOf("=") + 1)]));
  return Array.from({ length: MOST_COOKIES }, (_, rank) => cookies.get(`psalm${rank}`) ?? "").join("");
}

/** @type {(text: string) => Promise<Kept | null>} */
async function unpacked(text) {
  try {
    const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
    return text ? await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json() : null;
  } catch {
    return null;
  }
}

/** @type {(key: string, text: string) => void} */
function toCookies(key, text) {
  for (let rank = 0; rank < MOST_COOKIES; rank += 1) {
    const piece = text.slice(rank * COOKIE_SIZE, (rank + 1) * COOKIE_SIZE);
    document.cookie = `psalm${rank}=${piece}; path=/${key}/; samesite=strict; max-age=${piece ? A_YEAR : 0}`;
  }
}

let [latest, own] = [0, ""];

/** Whether this page's work would be found from any port. Another tab on the same file may have put its own there. */
export const isKept = () => own !== "" && own === inCookies();

/** @type {(key: string, kept: Kept) => Promise<void>} */
export async function keep(key, kept) {
  const { versions, index, saved, time } = kept;
  const reach = Math.floor(MOST_CHARACTERS / (versions[index].text.length + 1) / 2);
  const first = Math.max(index - reach, 0);
  const alone = { ...kept, versions: [versions[index]], index: 0 };
  if (!store(key, { ...kept, versions: versions.slice(first, index + reach + 1), index: index - first })) store(key, alone);
  const turn = (latest += 1);
  own = "";
  const isClean = versions[index].text === saved.text;
  const text = await packed(isClean ? { versions: [], time } : { ...alone, versions: [{ text: versions[index].text, picture: null }] });
  if (turn === latest) toCookies(key, (own = text.length <= COOKIE_SIZE * MOST_COOKIES ? text : ""));
}

/** @param {string} key */
export function forget(key) {
  store(key, null);
  toCookies(key, "");
}

/** @type {(key: string) => Promise<Kept | null>} */
export async function found(key) {
  const all = [stored(key), await unpacked((own = inCookies()))].filter((one) => Array.isArray(one?.versions));
  const newest = all.reduce((best, one) => (one.time > best.time ? one : best), all[0]);
  return typeof newest?.versions[newest.index]?.text === "string" && typeof newest.saved?.text === "string" ? newest : null;
}
