// Talking to the app.

export const CLOSED =
  "shipsim does not answer. Start “shipsim app” again, and open the address that it prints in this tab.";

/** Returns the reply, or throws an Error that a person can read. */
export async function ask(address, body) {
  const post = { method: "POST", headers: { "Content-Type": "application/json" } };
  let response;
  try {
    response = await fetch(address, body && { ...post, body: JSON.stringify(body) });
  } catch {
    throw new Error(CLOSED);
  }
  if (response.headers.get("Content-Type") === "application/json") return response.json();
  if (response.status === 403) throw new Error(CLOSED);
  if (response.status >= 500) throw new Error("shipsim failed. Its terminal says how.");
  throw new Error(await response.text());
}
