services:
  workbench:
    build: .
    image: boxjenkins
    ports:
      - "127.0.0.1:8501:8501" # this computer only; to serve others, put a proxy with a login in front
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    mem_limit: 4g
    memswap_limit: 4g # the same, so that uploads are never swapped to disk
    restart: unless-stopped
