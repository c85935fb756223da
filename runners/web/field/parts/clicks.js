// For a button whose place the next patient's takes as soon as it is clicked.

/** A click handler that does not take the second click of a double one. */
export const singly = (act) => (event) => event.detail < 2 && act();
