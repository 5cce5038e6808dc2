// Calls the server's HTTP routes. The page only reads.

const TIMEOUT_MS = 10_000;

export class ApiError extends Error {
  /**
   * @param {number} status The HTTP status, or 0 if there was no answer.
   * @param {string} message
   */
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

export function hasToken() {
  return sessionStorage.getItem("token") !== null;
}

/** Keeps the token until the tab is closed. @param {string} token */
export function setToken(token) {
  sessionStorage.setItem("token", token);
}

/**
 * @template T
 * @param {string} route
 * @param {Record<string, string>} query
 * @returns {Promise<T | ApiError>}
 */
export async function get(route, query) {
  const token = sessionStorage.getItem("token");
  if (token !== null && !/^[\x20-\x7e]*$/.test(token)) {
    // The browser would refuse to send it, which would look like a server that is down.
    return new ApiError(401, "A token has only ASCII characters.");
  }

  try {
    const response = await fetch(`v1/${route}?${new URLSearchParams(query)}`, {
      headers: token === null ? {} : { Authorization: `Bearer ${token}` },
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    const body = await response.json();
    return response.ok ? body : new ApiError(response.status, body.message);
  } catch {
    return new ApiError(0, "The server does not answer.");
  }
}
