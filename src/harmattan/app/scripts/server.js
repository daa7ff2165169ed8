// Talking to the app's server. Every answer is an object, with a `fault` if something is wrong.

export const form = document.forms[0];

const CLOSED = "The app is not running. Start it again, and open the address that it prints.";

/** Posts `body` if there is one. A file goes as it is, and anything else as JSON. */
export async function ask(url, body) {
  const sent = body instanceof File ? body : JSON.stringify(body);
  try {
    const reply = await fetch(url, body === undefined ? {} : { method: "POST", body: sent });
    return await reply.json();
  } catch {
    return { fault: { text: CLOSED, key: "", choices: [] } };
  }
}

/** The address of an action on this study's form. */
export const ofStudy = (action, query = {}) =>
  `${location.pathname}/${action}?${new URLSearchParams(query)}`;

export const ofApp = (path) => form.dataset.home + path;
