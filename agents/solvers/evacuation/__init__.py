"""The whole evacuation as an integer programme on a grid of times that is refined until plan and bound meet."""
