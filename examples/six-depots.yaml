# The fleet of section 5.4 of Inampudi's thesis, which asks for 25 ambulances at 15 points and places 25 new ones.
# Its map is not given, so the positions are invented and its minutes cannot be reproduced.
#   larrey prepare examples/six-depots.yaml --resource ambulance --demand 25 \
#     --region 42.25,-72.65,42.43,-72.50 --points 15 --add 25 --measure unmet
name: Six depots

depots:
  - {id: D1, lat: 42.205, lon: -72.615, stock: {ambulance: 15}}
  - {id: D2, lat: 42.325, lon: -72.640, stock: {ambulance: 10}}
  - {id: D3, lat: 42.260, lon: -72.575, stock: {ambulance: 8}}
  - {id: D4, lat: 42.375, lon: -72.520, stock: {ambulance: 10}}
  - {id: D5, lat: 42.275, lon: -72.405, stock: {ambulance: 8}}
  - {id: D6, lat: 42.480, lon: -72.605, stock: {ambulance: 8}}
