// What the device keeps, in IndexedDB: unlike localStorage, it says when a write has reached the disk.

let connection = null;

const outcome = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

function connect() {
  const opening = indexedDB.open("larrey-field", 1);
  opening.onupgradeneeded = () => {
    opening.result.createObjectStore("reports", { keyPath: "id" });
    opening.result.createObjectStore("copies");
  };
  return outcome(opening);
}

async function within(name, mode, act) {
  try {
    const transaction = (await (connection ??= connect())).transaction(name, mode, { durability: "strict" });
    const request = act(transaction.objectStore(name));
    await new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
    });
    return request?.result;
  } catch (error) {
    // Phones close the database of a page that has been in the background.
    connection = null;
    throw error;
  }
}

/** Each of these throws if the storage is full or forbidden. */
export const reports = {
  all: () => within("reports", "readonly", (store) => store.getAll()),
  put: (entries) => within("reports", "readwrite", (store) => entries.forEach((each) => store.put(each))),
  remove: (entries) => within("reports", "readwrite", (store) => entries.forEach((each) => store.delete(each.id))),
};

const doWithout = (error) => void console.warn("The device's storage failed:", error);

/** What the app can do without, so none of these throws. */
export const copies = {
  get: (key) => within("copies", "readonly", (store) => store.get(key)).catch(doWithout),
  put: (key, value) => within("copies", "readwrite", (store) => store.put(value, key)).catch(doWithout),
  remove: (key) => within("copies", "readwrite", (store) => store.delete(key)).catch(doWithout),
  clear: () => within("copies", "readwrite", (store) => store.clear()).catch(doWithout),
};
