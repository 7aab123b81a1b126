local sqrt = math.sqrt
local SOLAR_MASS = 4 * math.pi * math.pi
local DAYS = 365.24
local function body(x, y, z, vx, vy, vz, mass)
  return {x = x, y = y, z = z, vx = vx * DAYS, vy = vy * DAYS, vz = vz * DAYS, mass = mass * SOLAR_MASS}
end
local function advance(bodies, dt)
  local count = #bodies
  for i = 1, count do
    local a = bodies[i]
    for j = i + 1, count do
      local b = bodies[j]
      local dx, dy, dz = a.x - b.x, a.y - b.y, a.z - b.z
      local squared = dx * dx + dy * dy + dz * dz
      local pull = dt / (squared * sqrt(squared))
      a.vx = a.vx - dx * b.mass * pull
      a.vy = a.vy - dy * b.mass * pull
      a.vz = a.vz - dz * b.mass * pull
      b.vx = b.vx + dx * a.mass * pull
      b.vy = b.vy + dy * a.mass * pull
      b.vz = b.vz + dz * a.mass * pull
    end
  end
  for i = 1, count do
    local a = bodies[i]
    a.x = a.x + dt * a.vx
    a.y = a.y + dt * a.vy
    a.z = a.z + dt * a.vz
  end
end
local bodies = {
  body(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0),
  body(4.841431, -1.160320, -0.103622, 1.660077e-3, 7.699011e-3, -6.904600e-5, 9.547919e-4),
  body(8.343367, 4.124799, -0.403523, -2.767425e-3, 4.998528e-3, 2.304173e-5, 2.858860e-4),
  body(12.894370, -15.111151, -0.223308, 2.964601e-3, 2.378472e-3, -2.965896e-5, 4.366244e-5),
  body(15.379697, -25.919315, 0.179259, 2.680678e-3, 1.628242e-3, -9.515923e-5, 5.151389e-5),
}
for _ = 1, 250000 do advance(bodies, 0.01) end
print(string.format("%d", (math.modf(bodies[2].x * 1e9))))
