# One process:                  docker compose up --build
# Several, behind nginx:        docker compose --profile replicas up --build proxy

x-confined: &confined
  read_only: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped

x-workbench: &workbench
  <<: *confined
  build: .
  mem_limit: 4g
  memswap_limit: 4g # the same, so that uploads are never swapped to disk

services:
  workbench:
    <<: *workbench
    image: boxjenkins
    ports:
      - "127.0.0.1:8501:8501" # this computer only; to serve others, put a proxy with a login in front

  replica:
    <<: *workbench
    profiles: [replicas]
    command: ["--address", "0.0.0.0", "--state-dir", "/state"]
    volumes:
      - state:/state
    deploy:
      replicas: ${REPLICAS:-2}

  proxy:
    <<: *confined
    profiles: [replicas]
    image: nginx:stable-alpine
    user: nginx
    ports:
      - "127.0.0.1:8080:8080"
    volumes:
      - ./nginx.conf:/etc/nginx/conf.d/default.conf:ro
    tmpfs:
      - /run:mode=1777
      - /var/cache/nginx:mode=1777
    depends_on:
      replica:
        condition: service_healthy
        restart: true # nginx looks up the replicas' addresses only when it starts

volumes:
  state:
