#!lua name=admission

-- The Redis peer for Exchange: first-fit admission, one call for a batch of operations.
--
-- It is built like our server, because that is the fastest design found for Redis too. Occupancy and leases live in the library's
-- memory. The keyspace, and so the AOF, holds the model, a snapshot of the leases, and a journal of the batches since that snapshot.
-- The first call after a restart rebuilds the memory from those three keys.
--
-- It does this as our server does:
--   * operations take effect in order, and no admission passes a capacity;
--   * a repeated request id gets its first grant and takes nothing more;
--   * each lease has a record with its expiry time, and a release frees exactly what the lease took;
--   * the answer names the lease and its path.
--
-- It is let off this, which our server does:
--   * ending a lease when its expiry time comes, and renewing one;
--   * remembering a request id after its release, and refusing one that is repeated with other content;
--   * making lease ids that cannot be guessed: the lease id is the request id;
--   * reading and writing text: a request type and a path are numbers, an id is 16 bytes, and a batch has one TTL;
--   * putting the pools, the units, the expiry time, a reason and the plan's version in the answer;
--   * following a plan's ranking and headroom, changing the model, and paths that take different amounts from their pools;
--   * validating requests, and keeping metrics.

-- An operation is a request type, counted from 1, and an id. Type 0 releases the lease with that id.
local OPERATION_FORMAT = 'Hc16'
local OPERATION_BYTES = 18
-- An outcome is the path that was granted or released. Path 0 is a block, or a release of an unknown lease.
local OUTCOME_FORMAT = 'I3'
-- A lease record is one number, so that it needs no allocation: expiry time in seconds * PATH_LIMIT + path.
local PATH_LIMIT = 2 ^ 20
local OPERATIONS_BETWEEN_SNAPSHOTS = 2 ^ 20

-- PathTable.cs describes firstPaths and paths. Leases is nil until the state has been recovered.
local state = {}
local formatsByCount = {}

-- The struct formats that read or write a whole batch in one call.
local function formats_for(count)
  local formats = formatsByCount[count]
  if not formats then
    formats = { operations = '<' .. string.rep(OPERATION_FORMAT, count), outcomes = '<' .. string.rep(OUTCOME_FORMAT, count) }
    formatsByCount[count] = formats
  end
  return formats
end

local outcomes = {}

-- Runs a batch on the memory, and returns its packed outcomes. The loops are inline because a Lua call for each operation is slower.
local function apply(batch, expiry)
  local free, leases, firstPaths, paths = state.free, state.leases, state.firstPaths, state.paths
  local outcomes, pathLimit = outcomes, PATH_LIMIT
  local count = #batch / OPERATION_BYTES
  local formats = formats_for(count)
  local fields = { struct.unpack(formats.operations, batch) }
  local expiryPart = expiry * pathLimit
  for second = 2, 2 * count, 2 do
    local requestType, id = fields[second - 1], fields[second]
    local lease = leases[id]
    local path = 0
    if lease then
      path = lease % pathLimit
      if requestType == 0 then
        local units = paths[path]
        for hop = path + 3, paths[path + 2] do
          local pool = paths[hop]
          free[pool] = free[pool] + units
        end
        leases[id] = nil
      end
    elseif requestType ~= 0 then
      path = firstPaths[requestType]
      while path ~= 0 do
        -- Most paths fit, so one pass takes the units, and a second gives them back only if a pool is full.
        local units = paths[path]
        local fullHop
        for hop = path + 3, paths[path + 2] do
          local pool = paths[hop]
          local left = free[pool] - units
          if left < 0 then
            fullHop = hop
            break
          end
          free[pool] = left
        end
        if not fullHop then
          leases[id] = expiryPart + path
          break
        end
        for hop = path + 3, fullHop - 1 do
          local pool = paths[hop]
          free[pool] = free[pool] + units
        end
        path = paths[path + 1]
      end
    end
    outcomes[second / 2] = path
  end
  state.journaled = state.journaled + count
  return struct.pack(formats.outcomes, unpack(outcomes, 1, count))
end

local function recover_if_needed()
  if state.leases then
    return
  end

  local model = cjson.decode(redis.call('GET', 'model'))
  local snapshot = redis.call('GET', 'snapshot')
  local free, paths = model.capacities, model.paths
  local leases = {}
  if snapshot then
    leases = cmsgpack.unpack(snapshot)
  end
  for _, lease in pairs(leases) do
    local path = lease % PATH_LIMIT
    for hop = path + 3, paths[path + 2] do
      free[paths[hop]] = free[paths[hop]] - paths[path]
    end
  end
  state = { free = free, leases = leases, firstPaths = model.firstPaths, paths = paths, journaled = 0 }

  -- First-fit is deterministic, so the journal needs only the requests.
  local journal = redis.call('LRANGE', 'journal', 0, -1)
  for entry = 1, #journal, 2 do
    apply(journal[entry], journal[entry + 1] + 0)
  end
end

local function take_snapshot()
  recover_if_needed()
  redis.call('SET', 'snapshot', cmsgpack.pack(state.leases))
  state.journaled = 0
  return redis.call('DEL', 'journal')
end

-- Takes the packed operations and a TTL in seconds. Answers with the operations, which name the leases, and their outcomes.
redis.register_function('exchange', function(_, args)
  recover_if_needed()
  local batch = args[1]
  local expiry = redis.call('TIME')[1] + args[2]
  redis.call('RPUSH', 'journal', batch, expiry)
  local packedOutcomes = apply(batch, expiry)
  if state.journaled >= OPERATIONS_BETWEEN_SNAPSHOTS then
    take_snapshot()
  end
  return { batch, packedOutcomes }
end)

-- The rest is for RedisPeerCheck.cs.
redis.register_function('snapshot', take_snapshot)

redis.register_function('free_units', function()
  recover_if_needed()
  return cjson.encode(state.free)
end)

redis.register_function('expiry', function(_, args)
  recover_if_needed()
  return math.floor(state.leases[args[1]] / PATH_LIMIT)
end)
