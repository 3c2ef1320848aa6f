"""A visitor without a browser: just enough of Streamlit's websocket protocol to upload, click and download."""

import asyncio
from urllib.parse import urljoin

import requests
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import connect

PATIENCE = 120  # seconds for any one answer


class Client:
    """`elements` holds what the last run drew, as (kind, message). An error on the page raises."""

    def __init__(self, port):
        self.address = f"http://127.0.0.1:{port}/"
        self.http = requests.Session()
        self.http.trust_env = False  # no proxy from the environment: the traffic stays on loopback
        # The server closes a connection that has been idle for five seconds, and a request sent at that moment is lost.
        # A browser would send it again, and this client never reuses a connection.
        self.http.headers["Connection"] = "close"
        self.session, self.page, self.query, self.elements = "", "", "", []
        self.fragments = {}  # by popover. As in a browser, one inside a fragment reruns only that.

    async def __aenter__(self):
        await self._request("GET", "_stcore/health")  # sets the cookie that an upload needs
        stream = self.address.replace("http", "ws") + "_stcore/stream"
        self.socket = await connect(stream, max_size=None, proxy=None, open_timeout=PATIENCE, ping_interval=None)
        return self

    async def __aexit__(self, *_):
        await self.socket.close()
        self.http.close()

    def widget(self, key):
        return next(element for _, element in self.elements if getattr(element, "id", "").endswith(f"-{key}"))

    async def run(self, *widgets):
        request = BackMsg()
        request.rerun_script.page_script_hash, request.rerun_script.query_string = self.page, self.query
        request.rerun_script.widget_states.widgets.extend(widgets)
        request.rerun_script.fragment_id = self.fragments.get(widgets[0].id, "") if widgets else ""
        while await self._ask(request, "script_finished") == ForwardMsg.FINISHED_EARLY_FOR_RERUN:
            request = None
        for kind, element in self.elements:
            if kind == "exception" or (kind == "alert" and element.format == element.ERROR):
                raise RuntimeError(f"The page shows an error: {element}")

    async def press(self, key):
        await self.run(WidgetState(id=self.widget(key).id, trigger_value=True))

    async def unfold(self, key):
        await self.run(WidgetState(id=self.widget(key).id, bool_value=True))

    async def go(self, name):
        self.page, self.query = self.pages[name], ""
        await self.run()

    async def upload(self, name, content):
        request = BackMsg(file_urls_request={"request_id": "1", "file_names": [name], "session_id": self.session})
        urls = (await self._ask(request, "file_urls_response")).file_urls[0]
        token = {"X-Xsrftoken": self.http.cookies["_streamlit_xsrf"]}
        await self._request("PUT", urls.upload_url, files={"file": (name, content)}, headers=token)
        uploader = next(element for kind, element in self.elements if kind == "file_uploader")
        file = {"name": name, "size": len(content), "file_id": urls.file_id, "file_urls": urls}
        await self.run(WidgetState(id=uploader.id, file_uploader_state_value={"uploaded_file_info": [file]}))

    async def download(self, key):
        file = {"file_id": self.widget(key).deferred_file_id}
        request = BackMsg(
            backend_operation_request={"request_id": "2", "session_id": self.session, "deferred_file": file}
        )
        response = await self._ask(request, "backend_operation_response")
        if response.error_msg:
            raise RuntimeError(f"The download failed: {response.error_msg}")
        return await self._request("GET", response.deferred_file.url)

    async def _request(self, method, path, **settings):
        address = urljoin(self.address, path)
        response = await asyncio.to_thread(self.http.request, method, address, timeout=PATIENCE, **settings)
        response.raise_for_status()
        return response.content

    async def _ask(self, request, awaited):
        async with asyncio.timeout(PATIENCE):
            if request is not None:
                await self.socket.send(request.SerializeToString())
            while True:
                message = ForwardMsg.FromString(await self.socket.recv())
                self._note(message)
                if message.WhichOneof("type") == awaited:
                    return getattr(message, awaited)

    def _note(self, message):
        match message.WhichOneof("type"):
            case "new_session":
                self.session, self.elements = message.new_session.initialize.session_id, []
            case "navigation":
                self.page = message.navigation.page_script_hash
                self.pages = {page.url_pathname: page.page_script_hash for page in message.navigation.app_pages}
            case "page_info_changed":
                self.query = message.page_info_changed.query_string
            case "delta" if message.delta.add_block.HasField("popover"):
                self.elements.append(("popover", message.delta.add_block.popover))
                self.fragments[message.delta.add_block.popover.id] = message.delta.fragment_id
            case "delta" if kind := message.delta.new_element.WhichOneof("type"):
                self.elements.append((kind, getattr(message.delta.new_element, kind)))
