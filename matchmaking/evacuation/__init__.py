"""The whole evacuation as a problem: who may go where in what, when care begins, and how many survive."""
